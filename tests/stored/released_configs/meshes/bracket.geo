// An angle bracket with a fillet, and a pin hole in its free leg.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 10, 40, 70};
Box(2) = {0, 0, 0, 90, 40, 10};
Box(3) = {10, 0, 10, 12, 40, 12};
Cylinder(4) = {22, 0, 22, 0, 40, 0, 12};
Cylinder(5) = {70, 20, 0, 0, 0, 10, 8};
BooleanUnion(6) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };
BooleanDifference(7) = { Volume{6}; Delete; }{ Volume{4, 5}; Delete; };
Mesh.MeshSizeFromCurvature = 24;
Physical Volume("bracket") = {7};
Physical Surface("wall") = Surface In BoundingBox{-1, -1, -1, 1, 41, 71};
Physical Surface("hole") = Surface In BoundingBox{61, 11, -1, 79, 29, 11};
