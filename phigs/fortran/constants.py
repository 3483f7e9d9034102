"""The names that Fortran gives to the options of each enumeration, and the include file that declares them."""

from typing import Annotated, Any

from phigs.standard import enumerations as e

# Enumerations that only this binding has.
Requested = Annotated[bool, e.Enumeration([False, True])]
ChoiceStatus = Annotated[int, e.Enumeration(range(3))]  # only to give no pick its other name
PropertiesType = Annotated[str, e.Enumeration({1: "simple"})]
EdgeFlag = Annotated[bool, e.Enumeration([False, True])]

# What facets or vertices carry. ISO has data alone at 3, where OpenPHIGS and we have color and normal; 4 is that too.
_CARRIED = [
    "",
    "color",
    "normal",
    "color normal",
    "normal color",
    "color data",
    "normal data",
    "color normal data",
    "data",
]
FacetFlag = Annotated[str, e.Enumeration(_CARRIED)]
VertexFlag = Annotated[str, e.Enumeration(_CARRIED)]
Rationality = Annotated[bool, e.Enumeration([True, False])]

# In the order of the options. Where there are fewer names, the standard names only the first few; - is no name.
NAMES: dict[Any, str] = {
    e.Switch: "POFF PON",
    e.Clipping: "PNCLIP PCLIP",
    e.SystemOpen: "PPHCL PPHOP",
    e.WorkstationOpen: "PWSCL PWSOP",
    e.StructureOpen: "PSTCL PSTOP",
    e.ArchiveOpen: "PARCL PAROP",
    e.Always: "PCONDI PALWAY",
    e.Perform: "PPOSTP PPERFO",
    e.Deferral: "PASAP PBNIG PBNIL PASTI PWAITD",
    e.Modification: "PNIVE PUWOR PUQUM",
    e.SurfaceEmpty: "PNEMPT PEMPTY",
    e.VisualState: "PVROK PVRDFR PVRSIM",
    e.Pending: "PNPEND PPEND",
    Requested: "PCURVL PRQSVL",
    e.Realized: "PSET PREALI",
    e.Dynamics: "PIRG PIMM PCBS",
    e.Category: "POUTPT PINPUT POUTIN PMO PMI",
    e.Classification: "PVECTR PRASTR POTHWK",
    e.Units: "PMETRE POTHU",
    e.HasColor: "PMONOC PCOLOR",
    e.Dependent: "PWKI PWKD",
    e.AttributeGroup: "PPLATT PPMATT PTXATT PINATT PEDATT",
    e.LineType: "PLSOLI PLDASH PLDOT PLDASD",
    e.MarkerType: "PPOINT PPLUS PAST POMARK PXMARK",
    e.Precision: "PSTRP PCHARP PSTRKP",
    e.TextPath: "PRIGHT PLEFT PUP PDOWN",
    e.Horizontal: "PAHNOR PALEFT PACENT PARITE",
    e.Vertical: "PAVNOR PATOP PACAP PAHALF PABASE PABOTT",
    e.AnnotationStyle: "PUNCON PLDLN",
    e.InteriorStyle: "PHOLLO PSOLID PPATTR PHATCH PISEMP",
    e.Aspect: """
        PLN PLWSC PPLCI PMK PMKSC PPMCI PTXFN PTXPR PCHXP PCHSP PTXCI PIS PISI PICI PEDFG PEDT PEWSC PEDCI
        PPLSM PISM PDMM PRFP PRFM PBIS PBISI PBIC PBISM PBDMM PBRFP PBRFM PCAC PSAC PPRSC
        """,
    e.AspectSource: "PBUNDL PINDIV",
    e.Composition: "PCPRE PCPOST PCREPL",
    e.ClipOperator: "PMCREP PMCINT",
    e.Projection: "PPARL PPERS",
    e.Lower: "PHIGHR PLOWER",
    e.EditMode: "PINSRT PREPLC",
    e.Keep: "PDELE PKEEP",
    e.Opened: "PNONST POPNST",
    e.StructureStatus: "PSNOEX PSEMPT PSNEMP",
    e.PathOrder: "PPOTOP PPOBOT",
    e.Forward: "PBWD PFWD",
    e.Found: "PFAIL PSUCC",
    e.Conflict: "PCRMNT PCRABA PCRUPD",
    e.InArchive: "PCSS PARCHV",
    e.ElementType: """
        PEALL PENIL PEPL3 PEPL PEPM3 PEPM PETX3 PETX PEATR3 PEATR PEFA3 PEFA PEFAS3 PEFAS PECA3 PECA PEGDP3 PEGDP
        PEPLI PEPMI PETXI PEII PEEDI PELN PELWSC PEPLCI PEMK PEMKSC PEPMCI PETXFN PETXPR PECHXP PECHSP PETXCI PECHH
        PECHUP PETXP PETXAL PEATCH PEATCU PEATP PEATAL PEANST PEIS PEISI PEICI PEEDFG PEEDT PEEWSC PEEDCI PEPA PEPRPV
        PEPARF PEADS PERES PEIASF PEHRID PELMT3 PELMT PEGMT3 PEGMT PEMCV3 PEMCV PEMCLI PERMCV PEVWI PEEXST PELB PEAP
        PEGSE PEPKID
        PELSS PERFM PEBRFM PERFP PEBRFP PEISM PEBISM PEPLSM PEFDM PEFCM PEDCIN PEIC PEBIC PEPLC PEPMC PETXC PEEDC
        PEPLS3 PEFS3D PEFSD PECAP3 PESFS3 PESFSD PETS3D PETSD PETST3 PETSTD PEQM3D PEQMD PEBSC3 PEBC3C PEBSS3 PEBS3D
        PEDMI PERFI PEBII PEBDMI PEBRFI PEPRSI PEDMM PEBDMM PEBIS PEBISI PECAC PESAC PEPRSC PERCM PECMI
        """,
    e.ColorType: "PINDIR PRGB PCIE PHSV PHLS",
    e.LightType: "PAMB PDIRE PPOSI PSPOT",
    e.ReflectanceModel: "PNORM PARM PADRM PADSRM",
    PropertiesType: "PSRPT",
    e.InteriorShading: "PNOIS PCIS PDIS PDDIS PDNIS",
    e.Culling: "PNOFC PBKFC PFTFC",
    e.DepthCueing: "PSUPPR PALLOW",
    Rationality: "PRAT PNRAT",
    e.Placement: "PUCP PNUCP",
    e.DataMapping: "PCDM PSUDM PSNUDM PBUDM PBNUDM",
    e.ColorMapping: "PTRUE PSEUDO PSEUDN",
    FacetFlag: "PFNO PFC PFN PFCN - PFCD PFND PFCND PFD",
    EdgeFlag: "PENO PEVF",
    VertexFlag: "PCD PCDC PCDN PCDCN - PCDCD PCDND PCDCND PCDD",
    e.OperatingMode: "PREQU PSAMPL PEVENT",
    e.Echo: "PNECHO PECHO",
    e.InputClass: "PNCLAS PLOCAT PSTROK PVALUA PCHOIC PPICK PSTRIN",
    e.InputStatus: "PNONE POK PNPICK",
    ChoiceStatus: "PNONE POK PNCHOI",
    e.More: "PNMORE PMORE",
}


def include_file() -> str:
    """A declaration of each constant, in lines that suit both fixed and free form."""
    constants = {
        name: number
        for hint, names in NAMES.items()
        for name, number in zip(names.split(), e.options_of(hint).options, strict=False)
        if name != "-"
    }
    return "".join(f"      INTEGER {name}\n      PARAMETER ({name} = {number})\n" for name, number in constants.items())
