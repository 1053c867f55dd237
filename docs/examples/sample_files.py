"""Writes the generated inputs that the manual's pages on rebalance and colocalize use.

python docs/examples/sample_files.py
"""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import tifffile

STATIONS = """id,name,latitude,longitude
1,Hilltop,50.121,14.395
2,Old Town,50.110,14.412
3,Harbour,50.104,14.431
4,Campus,50.100,14.400
"""
# Mean rides a day from each station (row) to each other. More people ride downhill than up.
RIDES = [[0, 9, 8, 3], [3, 0, 5, 4], [2, 5, 0, 3], [3, 4, 7, 0]]


def write_trips(generator: np.random.Generator) -> None:
    lines = ["started_at,start_station_id,end_station_id"]
    for day in range(28):
        for (start, end), rides in np.ndenumerate(generator.poisson(RIDES)):
            for hours in generator.uniform(6, 22, rides):
                time = datetime(2024, 5, 1) + timedelta(days=day, hours=hours)
                lines.append(f"{time:%Y-%m-%d %H:%M:%S},{start + 1},{end + 1}")
    Path("trips.csv").write_text("\n".join(lines) + "\n")
    Path("stations.csv").write_text(STATIONS)


def write_image() -> None:
    """Two channels with one spot each, three pixels of 50 nm apart."""
    rows, columns = np.indices((16, 16))
    spots = [200 * np.exp(-((rows - 8) ** 2 + (columns - at) ** 2) / 3) for at in (6, 9)]
    size = {"PhysicalSizeX": 0.05, "PhysicalSizeY": 0.05}
    metadata = {"axes": "CYX", "Channel": {"Name": ["GFP", "RFP"]}, **size}
    tifffile.imwrite("cell.ome.tif", np.array(spots, dtype=np.uint8), metadata=metadata)


if __name__ == "__main__":
    write_trips(np.random.default_rng(0))
    write_image()
    print("Wrote trips.csv, stations.csv and cell.ome.tif.")
