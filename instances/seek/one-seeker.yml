# Knowledge is NP-hard with one seeker too.
#
# This is two.cnf as a game with one seeker. She walks s, t1 or f1, t2 or f2, and so looks into the tracks c1 and c2
# of the clauses she satisfies. The hider walks track c0. She can tell only if she has ruled out every other track.
R:
  s: [t1, f1]
  t1: [t2, f2, c1_2]
  f1: [t2, f2, c2_2]
  t2: [c1_3]
  f2: []
  c0_0: [c0_1]
  c0_1: [c0_2]
  c0_2: [c0_3]
  c0_3: []
  c1_0: [c1_1]
  c1_1: [c1_2]
  c1_2: [c1_3]
  c1_3: []
  c2_0: [c2_1]
  c2_1: [c2_2]
  c2_2: [c2_3]
  c2_3: []
V: {t1: [lane], f1: [lane], t2: [lane], f2: [lane]}
W: [s, t1, f1, t2, f2, c0_0, c0_1, c0_2, c0_3, c1_0, c1_1, c1_2, c1_3, c2_0, c2_1, c2_2, c2_3]
P: [lane]
start: [c0_0, s]
known: [S1]
formula: '<H><S>(lane(S1) & <H><S>(lane(S1) & <H> K{S} H))'
