"""`python -m scripts.roads FOLDER` builds `data/roads/`. FOLDER is `shapefiles` in cartopy's offline data."""

import sys
from pathlib import Path

from scripts.roads import sources
from scripts.roads.crossings import over_water
from scripts.roads.overland import overland
from scripts.roads.packing import write_network, write_water

if __name__ == "__main__":
    shapefiles = Path(sys.argv[1])
    water = sources.water(shapefiles)
    write_water(water)
    land = overland(shapefiles, water)
    write_network(land, *over_water(land, water))
