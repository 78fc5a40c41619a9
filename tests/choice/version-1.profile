regsum-profile 1
machine Other CPU; portable wide; 64 cpus
# kind    dim order eps/extent tolerance  sources  targets  variant                  threads team-from
grid        3     4       0.01         0     1024     self  wide-pairs                    64       200
machine Sample CPU; portable; 4 cpus
# kind    dim order eps/extent tolerance  sources  targets  variant                  threads team-from
grid        3     4       0.01         0     1024     self  portable-pairs                 4       200
grid        2    10     0.0079     1e-06       16     8192  portable-tiles                 2         0
problem     1     0          0         0      300     self  reference                      1         0
end
