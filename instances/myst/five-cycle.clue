# The five-cycle of the MYST thesis, 3.2: Bob needs all three cards for it, and so lacks s6..s10.
sort card: s1..s10
players Ann Bob Cat
Ann asks s1 s2: Bob shows
Ann asks s2 s3: Bob shows
Ann asks s3 s4: Bob shows
Ann asks s4 s5: Bob shows
Ann asks s5 s1: Bob shows
