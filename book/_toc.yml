format: jb-book
root: index
parts:
  - caption: The Hamiltonian Algorithm
    chapters:
      - file: notebooks/hamiltonian/motion
  - caption: Chaotic and coupled dynamics
    chapters:
      - file: notebooks/chaos/benchmark_problems
      - file: notebooks/chaos/elite_coupling
  - caption: Manual
    chapters:
      - file: manual/minimize
      - file: manual/rerun
      - file: manual/claims
      - file: manual/performance
      - file: manual/architecture
      - file: bibliography
