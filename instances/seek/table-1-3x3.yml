# The 3x3 grid of Table 1: the hider in the middle, two seekers in opposite corners.
graph: grid:3x3
start: [4, 2, 6]
formula: '(<S>[H])^<=3 I'
