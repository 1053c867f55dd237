"""Draws the figure of the README: readme_figure.py [docs/figures/readme.png]"""

import sys

import matplotlib.pyplot as plt

import debiaslp as dl

depots = ["North", "West", "Harbour"]
shops = ["Airport", "Old Town", "Market", "Campus"]
km = [[1.4, 4.0, 8.6, 6.3], [5.8, 2.0, 7.6, 8.2], [10.8, 8.1, 2.2, 6.1]]
data = [dl.Counts([310, 190, 500]), dl.Counts([205, 290, 245, 260])]
fit = dl.infer(dl.Transport(km), data, rng=0)

routes = [f"{depot} → {shop}" for depot in depots for shop in shops]
dl.plot.intervals(fit, labels=routes, top=8, xlabel="Share of all parcels")
path = sys.argv[1] if len(sys.argv) > 1 else "readme.png"
plt.savefig(path, dpi=100)
print(f"Wrote {path}")
