Creator "igraph version 0.10.4"
Version 1
graph
[
  directed 1
  node [ id 0 name "cart" cost 3 graphics [ x 1.5 y -2 ] ]
  node [ id 1 name "till &amp; caf&#233;" ]
  # Parallel edges, which networkx refuses without `multigraph 1`.
  edge [ source 0 target 1 weight 2.5 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 0 weight 4 ]
]
