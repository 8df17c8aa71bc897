"""Every bulk card that is known, and what becomes of it. Any other is refused by name."""

from fnmatch import fnmatchcase

from pipeline.mesh.decks.refusals import Treatment

CARDS = {
    Treatment.HONOURED: """
        GRID GRDSET CORD1R CORD1C CORD1S CORD2R CORD2C CORD2S SET1 SET3
        CTETRA CHEXA CPENTA CPYRAM CTRIA3 CTRIAR CTRIA6 CQUAD4 CQUADR CQUAD8
        CBAR CBEAM BAROR BEAMOR CROD CTUBE CONROD CONM2 CBUSH PBUSH CELAS1 CELAS2 PELAS
        RBE2 RBE3 RBAR RROD MPC MPCADD PARAM
    """,
    Treatment.CARRIED: """
        MAT1 MAT8 MAT9 PSOLID PSHELL PCOMP PCOMPG PBAR PBARL PBEAM PBEAML PROD PTUBE
        SPC SPC1 SPCD SPCADD FORCE FORCE1 FORCE2 MOMENT MOMENT1 MOMENT2
        PLOAD1 PLOAD2 PLOAD4 GRAV LOAD TEMP TEMPD EIGR EIGRL EIGB
    """,
    Treatment.REPLACED: """
        MAT* PLSOLID PLOAD PLOADX1 RFORCE* ACCEL* SLOAD DEFORM TEMP?* SUPORT* DVPREL* DVMREL*
    """,
    Treatment.HARMLESS: """
        PLOTEL MAT4 MAT5 MDLPRM NLPARM NLPCI TABLE* TABDMP1 TABRND* FREQ* TSTEP* EIGC
        DLOAD DAREA DELAY DPHASE LSEQ RLOAD? TLOAD? RANDPS TIC CDAMP? PDAMP CVISC PVISC
        ASET* OMIT* QSET* USET* SEQGP DESVAR DRESP? DCONSTR DCONADD DOPTPRM DSCREEN
        AERO AEROS AEFACT AELIST AESTAT AESURF CAERO? PAERO? SPLINE? FLUTTER FLFACT MKAERO? TRIM
        ECHOON ECHOOFF
    """,
}
# Cards whose first field is an element's number, which a set may list.
ELEMENT_CARDS = "C(?!ORD)|RB|RROD|PLOTEL"


def treatment(name: str) -> Treatment:
    for kind in (Treatment.HONOURED, Treatment.CARRIED, Treatment.HARMLESS, Treatment.REPLACED):
        if any(fnmatchcase(name, pattern) for pattern in CARDS[kind].split()):
            return kind
    return Treatment.REFUSED
