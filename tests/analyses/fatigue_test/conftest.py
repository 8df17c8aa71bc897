import numpy as np
import pytest

from tests.support.fatigue_shapes import exact_record


@pytest.fixture
def specimen(tmp_path):
    def specimen(amplitude, columns=None, header="cycle,compliance", **keys):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        rows = np.column_stack(exact_record(amplitude) if columns is None else columns)
        np.savetxt(path, rows, delimiter=",", header=header, comments="")
        return {"file": str(path), "amplitude": amplitude, **keys}

    return specimen
