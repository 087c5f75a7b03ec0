# Names of several words.
sort wizard: Old Merlin, Morgan le Fay, Circe
sort place: Great Hall, St. Anne's Well, Tower, Moat
players Mary Ann=3, Bob=2
me Mary Ann: Circe, Great Hall, Tower
Mary Ann asks Old Merlin, Moat: Bob shows Old Merlin
