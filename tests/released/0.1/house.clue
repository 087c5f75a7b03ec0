# Every kind of line, on a deck of one's own.
sort guest: Abbot Baron Count Duke
sort tool hide 2: t1..t6
sort place: Attic Barn Crypt Dock
players Ann=3 Bob=3 Mary-Ann=3
me Ann: Abbot t1 Attic
faceup Dock
Ann suggests Baron t2 Barn: Bob shows t2
Bob asks Count t3 Attic: Mary-Ann skipped, Ann shows Attic
Mary-Ann asks Duke t4 Attic: Ann shows Attic, Bob shows
# set aside: Bob has Abbot
Bob asks Duke t5 Barn: nobody
Mary-Ann accuses Duke t5 t6 Barn: wrong
envelope lacks Baron
Mary-Ann has any of Count Crypt
all see Bob lacks t6
