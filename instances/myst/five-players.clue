# The five players of the MYST thesis, 3.1: s1 and s2 lie with Bob and Dan, so neither is hidden.
# knows: s1 and s2 are `placed` for Ann, Bob, Cat and Dan, but not for Eve.
sort card: s1..s6
players Ann Bob Cat Dan Eve
Ann asks s1 s2: Bob shows
Cat asks s1 s2: Dan shows
