// The mid-surface, 12 x 1.1. Its width turns from y at the root to z at the tip.
Point(1) = {0, -0.55, 0};
Point(2) = {0, 0.55, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = 5;
strip[] = Extrude {{12, 0, 0}, {1, 0, 0}, {0, 0, 0}, Pi/2} { Curve{1}; Layers{24}; Recombine; };
Physical Surface("strip") = {strip[1]};
Physical Curve("root") = {1};
Physical Curve("tip") = {strip[0]};
