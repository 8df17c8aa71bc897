"""Small bodies to design, and the search on them."""

from pipeline.analyses.job import open_job
from pipeline.studies.design.forecast import Forecaster
from pipeline.studies.design.search import Search
from pipeline.studies.design.space import Space
from pipeline.studies.design.study import best_uniform
from pipeline.studies.design.trials import Trials
from tests.support.bodies import two_bay_wall


def crooked_wall(force, **design):
    joints = {"wall/A-B": {"gap": 1.5, "edges": {"top": {"gap": 4}}}, "wall/B-C": {"gap": 5}}
    config = two_bay_wall(force, joints=joints, design={"verify": False, **design})
    return config | {"joint": config["joint"] | {"width": 20}}


def bench(config, *settings):
    layout = open_job(config, settings).subject
    return Space(layout), Trials(layout)


def searched(space, trials):
    return Search(space, Forecaster(trials), best_uniform(space, trials)).run("")
