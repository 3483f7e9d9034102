"""The errors that only Fortran has, and its numbers for the routines that signal errors."""

import functools

from phigs.standard import errors

MESSAGES = errors.MESSAGES | {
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
    ppls3c pfasd pcap3 psfas3 psfasd pts3d ptsd ptst3d ptstd pqm3d pqmd pbsc3 pbsc3c pbss3 pbss3d
    psdmi psrfi psbii psbdmi psbrfi psprsi psdmm psbdmm psbis psbisi pscac pssac psprsc psrcm pscmi
    psplp pspmp pstxrp psip psedp pspap psdmr psrfr psprsr pscmr psfname pxshcsf pxscm pscm psrfeq psbici
    """.split()  # noqa: SIM905
)

error = functools.partial(errors.error, messages=MESSAGES)
