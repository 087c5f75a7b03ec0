# The 5x5 grid of Table 1, with three seekers. The paper says false; it is true.
graph: grid:5x5
start: [12, 10, 2, 24]
formula: '(<S>[H])^<=3 I'
