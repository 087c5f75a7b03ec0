# Every key of a game file.
W: [hall, "study, east", cellar, yard]
R:
  hall: ["study, east", cellar]
  cellar: [yard]
  yard: [hall]
undirected: true
P_A: [dark]
P_E: [lit]
V: {cellar: [dark], hall: [lit]}
start: [yard, "study, east"]
sight: 1
known: [S]
stay: true
formula: '~K{S} H & <S> (lit & K{S} H) & <H> dark & [.] (<S>[H])^<=2 (sees(S1,H) | H != yard | R(H,S1))'
