// The cube [0, 1.2]³ in about 10000 tetrahedra.
// gmsh -3 cube-tetrahedra.geo

SetFactory("OpenCASCADE");
side = 1.2;
Box(1) = {0, 0, 0, side, side, side};
MeshSize{PointsOf{Volume{1};}} = side / 12.9;

// A box numbers its faces xmin, xmax, ymin, ymax, zmin, zmax.
Physical Volume("gas") = {1};
Physical Surface("symmetry") = {1, 3, 5};
Physical Surface("outside") = {2, 4, 6};

// The worst sliver sets the time step.
Mesh.OptimizeThreshold = 0.5;
Mesh.MshFileVersion = 4.1;
