// LEMON's network simplex, as a peer for the flow bounds.
//
//   c++ -O3 -DNDEBUG -std=c++17 lemon.cpp -o lemon     (headers only: Debian's liblemon-dev)
//   ./lemon [RUNS] < problem.dimacs
//
// Reads one DIMACS minimum-cost-flow problem, solves it RUNS times (5 unless given) with the default
// pivot rule, and prints one line: the optimal cost and the least seconds that run() took. Reading
// the problem and handing it to the solver are not timed.

#include <lemon/dimacs.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <limits>
#include <string>

using Graph = lemon::SmartDigraph;
using Simplex = lemon::NetworkSimplex<Graph, long long, long long>;

// The cost of a unit fits 64 bits, but the total need not, and streams cannot print 128.
static std::string decimal(__int128 value) {
  if (value < 0) return "-" + decimal(-value);
  return (value < 10 ? "" : decimal(value / 10)) + char('0' + value % 10);
}

static int fail(const std::string& message) {
  std::cerr << "lemon: " << message << "\n";
  return 1;
}

int main(int argc, char** argv) {
  const int runs = argc > 1 ? std::atoi(argv[1]) : 5;
  if (argc > 2 || runs < 1) return fail("usage: lemon [RUNS] < problem.dimacs");

  std::ios::sync_with_stdio(false);
  Graph graph;
  Graph::ArcMap<long long> lower(graph), capacity(graph), cost(graph);
  Graph::NodeMap<long long> supply(graph);
  try {
    lemon::readDimacsMin(std::cin, graph, lower, capacity, cost, supply);
  } catch (const std::exception& error) {
    return fail(error.what());
  }
  // A map of lower bounds costs the solver a pass over the arcs, so it gets one only if it needs it.
  const bool has_lower = lemon::mapCountIf(graph, lower, [](long long low) { return low != 0; }) > 0;

  double least = std::numeric_limits<double>::infinity();
  __int128 total = 0;
  for (int run = 0; run < runs; ++run) {
    Simplex simplex(graph);
    simplex.upperMap(capacity).costMap(cost).supplyMap(supply);
    if (has_lower) simplex.lowerMap(lower);
    const auto start = std::chrono::steady_clock::now();
    const auto outcome = simplex.run();
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    if (outcome != Simplex::OPTIMAL) return fail("the problem is infeasible or unbounded");
    least = std::min(least, seconds.count());
    total = simplex.totalCost<__int128>();
  }
  std::cout << decimal(total) << " " << std::fixed;
  std::cout.precision(9);
  std::cout << least << "\n";
}
