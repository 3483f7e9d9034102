"""The standard's numbers for errors and for the routines that signal them."""

from phigs.errors import PhigsError

OTHER_ERROR = -1  # the standard leaves negative numbers to the implementation

MESSAGES = {
    OTHER_ERROR: "the call could not be carried out",
    1: "PHIGS is open already",
    2: "PHIGS is not open",
    3: "no workstation is open",
    4: "PHIGS must be open, with no workstation, structure or archive open",
    5: "no structure is open",
    6: "PHIGS must be open, with no structure open",
    7: "no archive is open",
    52: "there is no such workstation type",
    53: "the workstation is open already",
    54: "the workstation is not open",
    55: "the workstation cannot be opened",
    56: "the workstation does not write metafiles",
    58: "the workstation does not read metafiles",
    60: "the workstation does not take both input and output",
    61: "the workstation takes no input",
    63: "too many workstations would be open",
    64: "the workstation cannot draw that generalized drawing primitive",
    100: "a bundle index is less than 1",
    101: "the entry has not been defined",
    102: "the entry is not a predefined one",
    103: "the table is full",
    104: "there is no such line type",
    105: "there is no such marker type",
    106: "there is no such font",
    107: "there is no such edge type",
    110: "there is no such color model",
    111: "there is no such hidden surface mode",
    112: "a pattern index is less than 1",
    113: "a color index is less than 0",
    114: "a view index is less than 0",
    115: "a view index is less than 1",
    116: "a pattern has no cells",
    117: "a cell array has no cells",
    118: "a color component is out of range",
    119: "a depth cue index is less than 0",
    120: "a depth cue index is less than 1",
    129: "a light source index is less than 1",
    130: "the depth cue planes are not in order, or not in the unit cube",
    131: "there is no such light source type",
    132: "a spot light's spread is not from 0 to pi",
    133: "a light source index in a list is less than 1",
    135: "a light source is turned both on and off",
    150: "the view table is full",
    151: "the window is empty",
    152: "the viewport is empty",
    153: "the view clipping limits are empty",
    154: "the view clipping limits are not in the unit cube",
    155: "the projection viewport is not in the unit cube",
    156: "the workstation window is not in the unit cube",
    157: "the workstation viewport is not in the display space",
    158: "the front and back planes coincide, but the viewport has depth",
    159: "the view plane normal is zero",
    160: "the view up vector is zero",
    161: "the view up vector is parallel to the view plane normal",
    162: "the projection reference point is between the front and back planes",
    163: "the projection reference point is on the view plane",
    164: "the back plane is in front of the front plane",
    200: "structures that do not exist were passed over",
    201: "the structure does not exist",
    202: "the element does not exist",
    203: "the starting path does not exist",
    204: "the search ceiling is out of range",
    205: "the label does not follow the element pointer",
    206: "the two labels do not follow the element pointer",
    207: "the path depth is less than 0",
    208: "the display priority is not from 0 to 1",
    257: "the input queue has not overflowed",
    259: "there is no current event of that class",
    304: "there are no metafile items to interpret",
    350: "there is no such escape function",
    400: "the archive file cannot be opened",
    401: "too many archive files would be open",
    402: "the archive identifier is in use",
    403: "the file is not an archive",
    404: "the archive is not open",
    405: "a structure of the same name exists, and conflicts are set to abandon",
    406: "the archive file cannot be written",
    407: "structures that are not in the archive were passed over",
    408: "structures that are not in the archive were made empty",
    900: "there is not enough memory",
    2000: "an enumerated value is out of range",
    2001: "there is not enough room for a result",
    2002: "the list has no such member",
    2003: "the data record is not valid",
    2004: "a count or size is out of range",
    2005: "the list of point lists is not valid",
    2006: "the list of filters is not valid",
}

# A routine's function identifier is its place here, from 0. The numbers after PUREC (182) are our own.
FUNCTIONS = tuple(
    """
    popph pclph popwk pclwk prst puwk psdus pmsg ppl3 ppl ppm3 ppm ptx3 ptx patr3 patr pfa3 pfa pfas3 pfas
    pca3 pca pgdp3 pgdp pspli pspmi pstxi psii psedi psln pslwsc psplci psmk psmksc pspmci pstxfn pstxpr pschxp pschsp
    pstxci pschh pschup pstxp pstxal psatch psatcu psatp psatal psans psis psisi psici psedfg psedt psewsc psedci pspa
    psprpv psparf pads pres psiasf psplr pspmr pstxr psir psedr pspar pscr pshlft psivft pscmd pshrid pshrm pslmt3
    pslmt psgmt3 psgmt psmcv3 psmcv psmcli prmcv psvwi psvwr3 psvwr psvtip pswkw3 pswkw pswkv3 pswkv popst pclst pexst
    plb pap pgse psedm pcelst psep posep pseplb pdel pdelra pdellb pemst pdst pdsn pdas pcstid pcstrf pcstir ppost
    pupost pupast poparf pclarf parst parsn parast pscnrs prsid prest presn prast prepan prepde pdstar pdsnar pdasar
    pspkid pspkft pinlc3 pinlc pinsk3 pinsk pinvl3 pinvl pinch3 pinch pinpk3 pinpk pinst3 pinst pslcm psskm psvlm
    pschm pspkm psstm prqlc3 prqlc prqsk3 prqsk prqvl prqch prqpk prqst psmlc3 psmlc psmsk3 psmsk psmvl psmch psmpk
    psmst pwait pflush pgtlc3 pgtlc pgtsk3 pgtsk pgtvl pgtch pgtpk pgtst pwitm pgtitm prditm piitm pserhm pesc pprec
    purec
    pslsr pslss psrfm psbrfm psrfp psbrfp psism psbism psplsm psfdm psfcm psdcr psdci psic psbic psplc pspmc pstxc
    psedc pfas3d
    """.split()  # noqa: SIM905
)


def error(number: int, detail: str = "") -> PhigsError:
    """The standard's error `number`, to be raised."""
    return PhigsError(f"{MESSAGES[number]}: {detail}" if detail else MESSAGES[number], number)
