# A game of Clue, six questions in. Two cards of the envelope follow already.
players Ann Bob Cat Dan                      # clockwise; uneven hands: Ann=5 Bob=5 Cat=4 Dan=4
me Ann: White Knife Library Study            # no `me` line: a spectator
faceup Green Hall
Ann asks Scarlet Rope Lounge: Bob shows Scarlet
Bob asks Peacock Pipe Dining: Dan shows      # so Cat passed
Cat asks Plum Knife Kitchen: Dan shows
Dan asks Mustard Rope Study: Ann shows Study
Ann asks Peacock Rope Library: nobody
Bob asks Peacock Pipe Ballroom: Cat shows
