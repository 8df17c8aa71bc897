// 6 x 0.2 x 0.1 along x, centred on the axis.
SetFactory("OpenCASCADE");
Box(1) = {0, -0.1, -0.05, 6, 0.2, 0.1};
Transfinite Curve{:} = 3;
Transfinite Curve{2, 4, 6, 8} = 5;
Transfinite Curve{9:12} = 25;
Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{1};
Physical Volume("bar") = {1};
Physical Surface("root") = {1};
Physical Surface("tip") = {2};
