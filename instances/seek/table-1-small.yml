# The small graph of the hide and seek paper's Table 1: a triangle with a tail.
R: {w1: [w2, w3], w2: [w3], w3: [w4]}
undirected: true
start: [w4, w1]
formula: '(<S>[H])^<=3 I'
