import numpy as np
import pandas as pd
import pytest
import soundfile

AGES = ("Neonate", "Infant", "Child", "Adolescent")


@pytest.fixture(scope="session")
def clinic(tmp_path_factory):
    """A sheet of 60 simulated subjects, a third of each grade, and three recordings that must be excluded."""
    folder, rng, rows = tmp_path_factory.mktemp("clinic"), np.random.default_rng(0), []
    for number in range(63):
        grade, path = number % 3, folder / f"{number}.wav"
        tone = np.sin(np.arange(4000) * rng.uniform(0.3, 0.4)) * (grade + rng.normal(0, 0.4))
        soundfile.write(path, 0.05 * (tone + rng.normal(size=4000)) * (number != 1), 8000)
        rows.append(
            {
                "path": str(path),
                "case": f"c{number}",
                "subject": f"s{number}",
                "label": ("well", "mild", "severe")[grade],
                "wheeze": int(grade == 2),
                "crackle": "" if number == 5 else int(grade == 1),
                "site": f"site{(2, 10)[number // 3 % 2]}",
                "stage": AGES[number % 4],
                "weight": 5 + number,
                "split": "test" if number < 24 else "train",
                "name": f"Patient name {number}",
                "note": f"Patient name {number} rang" if number % 20 == 0 else "",
            }
        )
    for number in (60, 61, 62):
        (folder / f"{number}.wav").write_bytes(b"not audio")
    return pd.DataFrame(rows)
