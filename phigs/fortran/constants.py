"""The standard's enumerations, as types for signatures and as an include file for programs."""

from typing import Annotated, Any

from phigs.fortran.arguments import Enumeration, Numbered
from traversal.tables.aspects import FONTS, LINE_TYPES, MARKER_TYPES
from traversal.tables.bundles import ASPECTS


def _in_order(names: str, options: Any = None, first: int = 0) -> Enumeration:
    return Enumeration(first, **dict(zip(names.split(), options or names.split(), strict=True)))


class _Registered(Numbered):
    """Options that the core has numbered already. The standard names the first few."""

    def __init__(self, options: dict[int, str], names: str = "") -> None:
        super().__init__(1, **dict.fromkeys(names.split()))
        self.options = dict(options)
        self._numbers = {option: number for number, option in options.items()}


Switch = Annotated[bool, Enumeration(POFF=False, PON=True)]
Clipping = Annotated[bool, Enumeration(PNCLIP=False, PCLIP=True)]

SystemOpen = Annotated[bool, Enumeration(PPHCL=False, PPHOP=True)]
WorkstationOpen = Annotated[bool, Enumeration(PWSCL=False, PWSOP=True)]
StructureOpen = Annotated[bool, Enumeration(PSTCL=False, PSTOP=True)]
ArchiveOpen = Annotated[bool, Enumeration(PARCL=False, PAROP=True)]

Always = Annotated[bool, Enumeration(PCONDI=False, PALWAY=True)]
Perform = Annotated[bool, Enumeration(PPOSTP=False, PPERFO=True)]
Deferral = Annotated[str, Enumeration(PASAP="asap", PBNIG="bnig", PBNIL="bnil", PASTI="asti", PWAITD="wait")]
Modification = Annotated[str, Enumeration(PNIVE="nive", PUWOR="uwor", PUQUM="uqum")]
SurfaceEmpty = Annotated[bool, Enumeration(PNEMPT=False, PEMPTY=True)]
Representation = Annotated[str, Enumeration(PVROK="correct", PVRDFR="deferred", PVRSIM="simulated")]
Pending = Annotated[bool, Enumeration(PNPEND=False, PPEND=True)]
Requested = Annotated[bool, Enumeration(PCURVL=False, PRQSVL=True)]
Realized = Annotated[bool, Enumeration(PSET=False, PREALI=True)]
Dynamics = Annotated[str, Enumeration(PIRG="regeneration", PIMM="immediate", PCBS="simulation")]
Category = Annotated[str, Enumeration(POUTPT="output", PINPUT="input", POUTIN="outin", PMO="mo", PMI="mi")]
Classification = Annotated[str, Enumeration(PVECTR="vector", PRASTR="raster", POTHWK="other")]
Units = Annotated[str, Enumeration(PMETRE="meters", POTHU="other")]
HasColor = Annotated[bool, Enumeration(PMONOC=False, PCOLOR=True)]
Dependent = Annotated[bool, Enumeration(PWKI=False, PWKD=True)]

LineType = Annotated[str | int, _Registered(LINE_TYPES, "PLSOLI PLDASH PLDOT PLDASD")]
MarkerType = Annotated[str | int, _Registered(MARKER_TYPES, "PPOINT PPLUS PAST POMARK PXMARK")]
Font = Annotated[str | int, _Registered(FONTS)]
Precision = Annotated[str, Enumeration(PSTRP="string", PCHARP="character", PSTRKP="stroke")]
TextPath = Annotated[str, Enumeration(PRIGHT="right", PLEFT="left", PUP="up", PDOWN="down")]
Horizontal = Annotated[str, Enumeration(PAHNOR="normal", PALEFT="left", PACENT="center", PARITE="right")]
Vertical = Annotated[
    str, Enumeration(PAVNOR="normal", PATOP="top", PACAP="cap", PAHALF="half", PABASE="base", PABOTT="bottom")
]
AnnotationStyle = Annotated[str | int, Numbered(1, PUNCON="unconnected", PLDLN="lead-line")]
InteriorStyle = Annotated[
    str, Enumeration(PHOLLO="hollow", PSOLID="solid", PPATTR="pattern", PHATCH="hatch", PISEMP="empty")
]
Aspect = Annotated[
    str,
    _in_order(
        "PLN PLWSC PPLCI PMK PMKSC PPMCI PTXFN PTXPR PCHXP PCHSP PTXCI PIS PISI PICI PEDFG PEDT PEWSC PEDCI", ASPECTS
    ),
]
AspectSource = Annotated[str, Enumeration(PBUNDL="bundled", PINDIV="individual")]
HiddenSurface = Annotated[str | int, _Registered({0: "none", 1: "z-buffer", 2: "hidden-line"})]
ColorModel = Annotated[str | int, Numbered(1, PRGB="rgb", PCIE="cieluv", PHSV="hsv", PHLS="hls")]

Composition = Annotated[str, Enumeration(PCPRE="pre", PCPOST="post", PCREPL="replace")]
ClipOperator = Annotated[str | int, Numbered(1, PMCREP="replace", PMCINT="intersect")]
Projection = Annotated[str, Enumeration(PPARL="parallel", PPERS="perspective")]
Lower = Annotated[bool, Enumeration(PHIGHR=False, PLOWER=True)]

EditMode = Annotated[str, Enumeration(PINSRT="insert", PREPLC="replace")]
Keep = Annotated[bool, Enumeration(PDELE=False, PKEEP=True)]
Opened = Annotated[bool, Enumeration(PNONST=False, POPNST=True)]
StructureStatus = Annotated[str, Enumeration(PSNOEX="missing", PSEMPT="empty", PSNEMP="filled")]
PathOrder = Annotated[str, Enumeration(PPOTOP="top-first", PPOBOT="bottom-first")]
Forward = Annotated[bool, Enumeration(PBWD=False, PFWD=True)]
Found = Annotated[bool, Enumeration(PFAIL=False, PSUCC=True)]
Conflict = Annotated[str, Enumeration(PCRMNT="maintain", PCRABA="abandon", PCRUPD="update")]
InArchive = Annotated[bool, Enumeration(PCSS=False, PARCHV=True)]

# The numbers after PEPKID (70), for PHIGS PLUS, are our own.
ElementType = Annotated[
    str,
    _in_order(
        """
        PEALL PENIL PEPL3 PEPL PEPM3 PEPM PETX3 PETX PEATR3 PEATR PEFA3 PEFA PEFAS3 PEFAS PECA3 PECA PEGDP3 PEGDP
        PEPLI PEPMI PETXI PEII PEEDI PELN PELWSC PEPLCI PEMK PEMKSC PEPMCI PETXFN PETXPR PECHXP PECHSP PETXCI PECHH
        PECHUP PETXP PETXAL PEATCH PEATCU PEATP PEATAL PEANST PEIS PEISI PEICI PEEDFG PEEDT PEEWSC PEEDCI PEPA PEPRPV
        PEPARF PEADS PERES PEIASF PEHRID PELMT3 PELMT PEGMT3 PEGMT PEMCV3 PEMCV PEMCLI PERMCV PEVWI PEEXST PELB PEAP
        PEGSE PEPKID
        PELSS PERFM PEBRFM PERFP PEBRFP PEISM PEBISM PEPLSM PEFDM PEFCM PEDCIN PEIC PEBIC PEPLC PEPMC PETXC PEEDC
        """
    ),
]

ColorType = Annotated[str | int, Numbered(PINDIR="index", PRGB="rgb", PCIE="cieluv", PHSV="hsv", PHLS="hls")]
LightType = Annotated[str | int, Numbered(1, PAMB="ambient", PDIRE="directional", PPOSI="positional", PSPOT="spot")]
ReflectanceModel = Annotated[str | int, Numbered(1, PNORM="none", PARM="ambient", PADRM="diffuse", PADSRM="specular")]
PropertiesType = Annotated[str | int, Numbered(1, PSRPT="simple")]
InteriorShading = Annotated[str | int, Numbered(1, PNOIS="flat", PCIS="color", PDIS=3, PDDIS=4, PDNIS="normal")]
LineShading = Annotated[str | int, _Registered({1: "flat", 2: "color"})]
Culling = Annotated[str, Enumeration(PNOFC="none", PBKFC="back", PFTFC="front")]
DepthCueMode = Annotated[bool, Enumeration(PSUPPR=False, PALLOW=True)]
FacetData = Annotated[str, Enumeration(PFNO="", PFC="color", PFN="normal", PFCN="color normal")]
EdgeData = Annotated[bool, Enumeration(PENO=False, PEVF=True)]
VertexData = Annotated[str, Enumeration(PCD="", PCDC="color", PCDN="normal", PCDCN="color normal")]

# No routine takes these yet, but programs name them.
_INPUT = (
    _in_order("PREQU PSAMPL PEVENT"),
    _in_order("PNECHO PECHO"),
    _in_order("PNCLAS PLOCAT PSTROK PVALUA PCHOIC PPICK PSTRIN"),
    _in_order("PNONE POK PNPICK"),
    _in_order("PNCHOI", first=2),
    _in_order("PNMORE PMORE"),
    _in_order("PPLATT PPMATT PTXATT PINATT PEDATT"),
)


def include_file() -> str:
    """A declaration of each constant, in lines that suit both fixed and free form."""
    enumerations = [hint.__metadata__[0] for hint in globals().values() if hasattr(hint, "__metadata__")]
    constants = {name: number for kind in (*enumerations, *_INPUT) for name, number in kind.constants.items()}
    return "".join(f"      INTEGER {name}\n      PARAMETER ({name} = {number})\n" for name, number in constants.items())
