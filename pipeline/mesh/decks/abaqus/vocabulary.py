"""Every keyword that is known, and what becomes of it. Any other is refused by name.

Each is followed by the parameters that it may have. Those of a keyword whose place a config takes
matter only to `import`, and those of a harmless one never.
"""

from pipeline.mesh.decks.refusals import Treatment, plain_name

_SECTION = "ELSET MATERIAL ORIENTATION CONTROLS"
KEYWORDS: dict[Treatment, dict[str, str]] = {
    Treatment.HONOURED: {
        "INCLUDE": "INPUT",
        "PART": "NAME",
        "INSTANCE": "NAME PART",
        "NODE": "NSET INPUT SYSTEM",
        "ELEMENT": "TYPE ELSET INPUT",
        "NSET": "NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED",
        "ELSET": "ELSET GENERATE INSTANCE INTERNAL UNSORTED",
        "SURFACE": "NAME TYPE INTERNAL TRIM",
        "SYSTEM": "",
        "TRANSFORM": "NSET TYPE",
        "RELEASE": "",
        "EQUATION": "INPUT",
        "MPC": "INPUT",
        "RIGID BODY": "REFNODE ROTNODE NSET ELSET PINNSET TIENSET",
        "COUPLING": "CONSTRAINTNAME REFNODE SURFACE",
        "KINEMATIC": "",
        "DISTRIBUTING": "WEIGHTINGMETHOD COUPLING",
        "KINEMATIC COUPLING": "REFNODE",
        "DISTRIBUTING COUPLING": "ELSET",
        "TIE": "NAME POSITIONTOLERANCE ADJUST TYPE",
        "SPRING": "ELSET ORIENTATION",
        "MASS": "ELSET ALPHA COMPOSITE",
        "ROTARY INERTIA": "ELSET ORIENTATION ALPHA COMPOSITE",
        "CONNECTOR SECTION": "ELSET BEHAVIOR",
        "CONNECTOR BEHAVIOR": "NAME",
        "CONNECTOR ELASTICITY": "COMPONENT",
    },
    Treatment.CARRIED: {
        "MATERIAL": "NAME",
        "ELASTIC": "TYPE",
        "DENSITY": "",
        "EXPANSION": "TYPE ZERO",
        "PLASTIC": "",
        "ORIENTATION": "NAME SYSTEM DEFINITION",
        "SOLID SECTION": f"{_SECTION} OFFSET",
        "SHELL SECTION": f"{_SECTION} OFFSET COMPOSITE SYMMETRIC LAYUP DENSITY SECTIONINTEGRATION",
        "BEAM SECTION": f"{_SECTION} SECTION OFFSET1 OFFSET2 POISSON TEMPERATURE",
        "BEAM GENERAL SECTION": f"{_SECTION} SECTION OFFSET1 OFFSET2 POISSON DENSITY ZERO",
        "STEP": "NAME INC NLGEOM PERTURBATION UNSYMM AMPLITUDE EXTRAPOLATION",
        "STATIC": "SOLVER DIRECT TIMERESET TOTALTIMEATSTART",
        "FREQUENCY": "SOLVER STORAGE EIGENSOLVER NORMALIZATION ACOUSTICCOUPLING SIM",
        "BUCKLE": "SOLVER EIGENSOLVER",
        "BOUNDARY": "OP TYPE",
        "CLOAD": "OP",
        "DLOAD": "OP",
        "DSLOAD": "OP",
        "TEMPERATURE": "OP",
        "INITIAL CONDITIONS": "TYPE",
        "LOAD CASE": "NAME",
    },
    Treatment.REPLACED: dict.fromkeys(
        (
            *("HYPERELASTIC", "HYPERFOAM", "DEFORMATION PLASTICITY", "CYCLIC HARDENING", "CREEP"),
            *("VISCOELASTIC", "USER MATERIAL", "DEPVAR", "MEMBRANE SECTION"),
            *("SHELL GENERAL SECTION", "TRANSVERSE SHEAR STIFFNESS", "INERTIA RELIEF"),
            *("DYNAMIC", "MODAL DYNAMIC", "STEADY STATE DYNAMICS", "COMPLEX FREQUENCY", "VISCO"),
            *("RESPONSE SPECTRUM", "RANDOM RESPONSE", "BASE MOTION", "HEAT TRANSFER"),
            *("COUPLED TEMPERATURE-DISPLACEMENT", "UNCOUPLED TEMPERATURE-DISPLACEMENT"),
        ),
        "",
    ),
    Treatment.HARMLESS: dict.fromkeys(
        (
            *("HEADING", "PREPRINT", "ASSEMBLY", "END ASSEMBLY", "END PART", "END INSTANCE"),
            *("END STEP", "END LOAD CASE", "RESTART", "MONITOR", "PRINT", "FILE FORMAT"),
            *("OUTPUT", "NODE OUTPUT", "ELEMENT OUTPUT", "CONTACT OUTPUT", "ENERGY OUTPUT"),
            *("NODE PRINT", "NODE FILE", "EL PRINT", "EL FILE", "SECTION PRINT", "SECTION FILE"),
            *("CONTACT PRINT", "CONTACT FILE", "ENERGY PRINT", "FACE PRINT", "SECTION POINTS"),
            *("CONTROLS", "SECTION CONTROLS", "AMPLITUDE", "TIME POINTS", "PHYSICAL CONSTANTS"),
            *("DAMPING", "MODAL DAMPING", "DASHPOT", "CONNECTOR DAMPING", "SELECT EIGENMODES"),
            *("BULK VISCOSITY", "CONDUCTIVITY", "SPECIFIC HEAT", "FILM", "SFILM", "RADIATE"),
            *("CFLUX", "DFLUX", "DSFLUX", "SURFACE INTERACTION", "SURFACE BEHAVIOR", "FRICTION"),
        ),
        "",
    ),
}
# The keywords that belong to the one above them.
OPTIONS = {
    "MATERIAL": ("ELASTIC", "DENSITY", "EXPANSION", "PLASTIC"),
    "COUPLING": ("KINEMATIC", "DISTRIBUTING"),
    "CONNECTORBEHAVIOR": ("CONNECTORELASTICITY",),
}
# Elements that give no cells, with the numbers of nodes that they may have.
FITTING_TYPES = {
    **dict.fromkeys(("MASS", "ROTARYI", "SPRING1", "DCOUP3D"), (1,)),
    **dict.fromkeys(("SPRING2", "SPRINGA"), (2,)),
    "CONN3D2": (1, 2),
}
HARMLESS_TYPES = ("DASHPOT1", "DASHPOT2", "DASHPOTA")

_KNOWN = {
    plain_name(keyword): (kind, set(parameters.split()))
    for kind, keywords in KEYWORDS.items()
    for keyword, parameters in keywords.items()
}


def treatment(keyword: str) -> Treatment:
    return _KNOWN[keyword][0] if keyword in _KNOWN else Treatment.REFUSED


def unknown_parameters(keyword: str, given: dict[str, str]) -> list[str]:
    return sorted(given.keys() - _KNOWN[keyword][1])
