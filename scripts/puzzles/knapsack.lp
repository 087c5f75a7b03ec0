item(1,19,45). item(2,26,14). item(3,59,58). item(4,46,33). item(5,15,32). item(6,43,27).
item(7,21,52). item(8,46,40). item(9,37,60). item(10,45,46). item(11,55,45). item(12,24,18).
item(13,45,47). item(14,17,60). item(15,37,57). item(16,37,33). item(17,24,38). item(18,53,45).
item(19,35,31). item(20,52,46). item(21,21,13). item(22,59,13). item(23,33,49). item(24,39,20).
item(25,52,56). item(26,39,46). item(27,33,32). item(28,19,39). item(29,22,44). item(30,40,44).
#const cap=546. #const want=788.
{x(I):item(I,_,_)}.
:- #sum{W,I:x(I),item(I,W,_)} > cap.
:- #sum{V,I:x(I),item(I,_,V)} < want.
