"""Prints the cop number of each graph of a graph6 file, by the package cop-number."""

import sys

import networkx
from cop_number.cop import cop_num

for graph in networkx.read_graph6(sys.argv[1]):
    print(cop_num(graph))
