"""A config's load cases, each as a config of its own."""

from pipeline.analyses.model.schema import ModelConfig
from pipeline.analyses.model.schema.loads import CaseEntry


def factors(config: ModelConfig, case: CaseEntry) -> dict[int, float]:
    """By the position of each load that acts."""
    found = {index: case.loads.get(load.name or "", 0.0) for index, load in enumerate(config.loads)}
    return {index: factor for index, factor in found.items() if factor}


def case_config(config: ModelConfig, case: CaseEntry) -> ModelConfig:
    names = config.supports if case.supports is None else case.supports
    loads = [config.loads[index].times(factor) for index, factor in factors(config, case).items()]
    supports = {name: entry for name, entry in config.supports.items() if name in names}
    return config.model_copy(update={"loads": loads, "supports": supports, "cases": {}})
