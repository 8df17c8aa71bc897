"""What was not checked follows from each kind's table and the checks that were made."""

from importlib import import_module

import pytest

from pipeline.analyses import KINDS
from pipeline.analyses.failure_modes import FailureMode, not_checked
from pipeline.analyses.job import open_job
from pipeline.results import Check, NotChecked
from tests.support.programs import CHECKOUT

EXAMPLES = {
    "hopper_flange": [],
    "doubler": [],
    "doubler_repair": [],
    "half_loop": [],
    "bonded_plates": ["mesh.refinement=0.4"],
    "bonded_plates_patch": ["mesh.refinement=0.4"],
    "panel": [],
    "panel_detailed": ["size=[400,300]", "mesh.size=60"],
}


def example(name, *settings):
    return open_job(CHECKOUT / "configs" / f"{name}.yaml", settings)


def test_a_mode_is_listed_until_one_of_its_checks_is_made():
    modes = [
        FailureMode.needing("bond.strength", "bond", "bond: *"),
        FailureMode.beyond("creep", "The loads are brief.", "Test it."),
    ]
    bond = NotChecked("bond", "It has no allowable.", "Give bond.strength.")
    creep = NotChecked("creep", "The loads are brief.", "Test it.")
    assert not_checked(modes, [Check("bond", "", None, 1, 2)]) == [bond, creep]
    assert not_checked(modes, [Check("bond: peel", "", None, 3, 2)]) == [creep]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_check_of_an_example_is_in_its_kinds_table(name):
    job = example(name, *EXAMPLES[name])
    result = job.solve()
    table = import_module(f"{KINDS[job.config.kind]}.failure_modes").failure_modes
    modes = list(table(job.config))
    assert all(any(mode.covers(check.name) for mode in modes) for check in result.checks)
    assert result.not_checked == not_checked(modes, result.checks) != []
    assert len({mode.subject for mode in modes}) == len(modes)


@pytest.mark.parametrize(
    ("name", "key", "subject"),
    [
        ("hopper_flange", "fastener.allowable_shear", "pin_shear"),
        ("hopper_flange", "plates.0.allowable_tension", "first_plate_net_section"),
        ("doubler_repair", "adhesive.allowable_peel", "bond_peel"),
        ("doubler_repair", "rivets.allowable_force", "rivet_shear"),
        ("half_loop", "bushing.least_rib_thickness", "rib_thickness"),
    ],
)
def test_following_the_remedy_takes_that_line_off_the_list(name, key, subject):
    without = example(name, f"{key}=null").solve().not_checked
    given = example(name, f"{key}=1").solve().not_checked
    assert [(each.subject, each.remedy) for each in without if each not in given] == [
        (subject, f"Give {key}.")
    ]


def test_the_list_stands_right_under_a_pass(cli, tmp_path):
    done = cli("run", CHECKOUT / "configs" / "half_loop.yaml", "--out", tmp_path, "--no-figures")
    verdict, heading, *lines = done.stdout.split("\n\n")[0].splitlines()
    assert verdict.startswith(f"PASS: the checks made hold, but {len(lines)} ways to fail are not")
    assert heading.startswith("Not checked")
    assert "  bolt_bending: Check it as a pin in a fork." in lines
