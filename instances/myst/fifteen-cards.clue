# The fifteen cards of the MYST thesis, 3.2: two answers use up Bob's hand, so he lacks s5..s15.
# knows: Ann has seen Bob's whole hand, but no card is `placed`, since we cannot tell which two she saw.
sort card hide 9: s1..s15
players Ann Bob Cat
Ann asks s1 s2: Bob shows
Ann asks s3 s4: Bob shows
