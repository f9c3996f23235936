format: jb-book
root: index
parts:
  - caption: The Hamiltonian Algorithm
    chapters:
      - file: notebooks/hamiltonian/motion
      - file: notebooks/hamiltonian/fibre_alignment
      - file: notebooks/hamiltonian/network_design
      - file: notebooks/hamiltonian/packet_routing
      - file: notebooks/hamiltonian/antenna
      - file: notebooks/hamiltonian/jpeg_tables
  - caption: Chaotic and coupled dynamics
    chapters:
      - file: notebooks/chaos/benchmark_problems
      - file: notebooks/chaos/bifurcation
      - file: notebooks/chaos/draining
      - file: notebooks/chaos/single_agent
      - file: notebooks/chaos/synchronization
      - file: notebooks/chaos/elite_coupling
      - file: notebooks/chaos/final_comparison
  - caption: Beyond the publications
    chapters:
      - file: notebooks/beyond/your_own_problem
      - file: notebooks/beyond/head_to_head
      - file: notebooks/beyond/robustness
  - caption: Manual
    chapters:
      - file: manual/minimize
      - file: manual/rerun
      - file: manual/inputs
      - file: manual/claims
      - file: manual/performance
      - file: manual/architecture
      - file: bibliography
