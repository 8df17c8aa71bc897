// A cut through a bond line, 40 wide and 6 thick.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 40, 6};
Transfinite Curve{1, 3} = 21;
Transfinite Curve{2, 4} = 5;
Transfinite Surface{1};
Recombine Surface{1};
Physical Surface("bond") = {1};
Physical Curve("frame") = {1};
Physical Curve("panel") = {3};
