"""A Matplotlib back end whose `show` saves the open figures in the working folder."""

import itertools

from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg

FigureCanvas = FigureCanvasAgg
_numbers = itertools.count(1)


def show(**_options):
    for number in pyplot.get_fignums():
        pyplot.figure(number).savefig(f"figure{next(_numbers)}.png", dpi=70)
    pyplot.close("all")
