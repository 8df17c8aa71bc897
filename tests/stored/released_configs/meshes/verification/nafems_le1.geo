// A quarter of the ring between two ellipses.
Point(1) = {0, 0, 0};
Point(2) = {2000, 0, 0, 20};
Point(3) = {3250, 0, 0, 200};
Point(4) = {0, 2750, 0, 300};
Point(5) = {0, 1000, 0, 200};
Line(1) = {2, 3};
Ellipse(2) = {3, 1, 3, 4};
Line(3) = {4, 5};
Ellipse(4) = {5, 1, 2, 2};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Surface("membrane") = {1};
Physical Curve("on_x") = {1};
Physical Curve("outer") = {2};
Physical Curve("on_y") = {3};
