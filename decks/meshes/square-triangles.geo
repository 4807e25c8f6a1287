// The square [0, 1.2]² in about 3000 triangles.
// gmsh -2 square-triangles.geo

side = 1.2;
size = side / 36;

Point(1) = {0, 0, 0, size};
Point(2) = {side, 0, 0, size};
Point(3) = {side, side, 0, size};
Point(4) = {0, side, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Physical Surface("gas") = {1};
Physical Curve("symmetry") = {1, 4};
Physical Curve("outside") = {2, 3};

Mesh.MshFileVersion = 4.1;
