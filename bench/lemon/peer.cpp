// The benchmark's peer: a min-cost flow by LEMON.
//
//   peer cost-scaling|network-simplex FILE
//
// FILE holds doubles: the numbers of nodes and arcs, each node's supply, and then each arc's tail, head,
// capacity (negative for none) and cost. All are whole numbers. Prints the optimum, the CPU seconds of the
// algorithm alone, and the peak memory, as JSON.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>
#include <sys/resource.h>

#include <cstdio>
#include <ctime>
#include <limits>
#include <string>
#include <vector>

using Graph = lemon::SmartDigraph;

static long long next(FILE* file) {
  double value;
  if (fread(&value, sizeof value, 1, file) != 1) {
    fputs("the problem file ends too soon\n", stderr);
    exit(2);
  }
  return value;
}

// VmHWM starts afresh at exec, whereas ru_maxrss may still be the parent's.
static long long peakBytes() {
  long long kilobytes = 0;
  if (FILE* status = fopen("/proc/self/status", "r")) {
    for (char line[256]; fgets(line, sizeof line, status);) sscanf(line, "VmHWM: %lld", &kilobytes);
    fclose(status);
    return 1024 * kilobytes;
  }
  rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss;
}

template <typename Algorithm, typename Amount>
static int solve(FILE* file, const std::vector<long long>& supplies, int arcs) {
  Graph graph;
  graph.reserveNode(supplies.size());
  graph.reserveArc(arcs);
  Graph::NodeMap<Amount> supply(graph);
  Graph::ArcMap<Amount> capacity(graph);
  Graph::ArcMap<int> cost(graph);
  for (long long amount : supplies) supply[graph.addNode()] = amount;
  const Amount unlimited = std::numeric_limits<Amount>::max();
  for (int index = 0; index < arcs; index++) {
    const Graph::Node tail = graph.nodeFromId(next(file));
    const Graph::Arc arc = graph.addArc(tail, graph.nodeFromId(next(file)));
    const long long most = next(file);
    capacity[arc] = most < 0 || most > unlimited ? unlimited : most;
    cost[arc] = next(file);
  }

  const clock_t start = clock();
  Algorithm algorithm(graph);
  const bool solved = algorithm.upperMap(capacity).costMap(cost).supplyMap(supply).run() == Algorithm::OPTIMAL;
  const double seconds = double(clock() - start) / CLOCKS_PER_SEC;
  if (!solved) {
    fputs("LEMON found no optimum\n", stderr);
    return 1;
  }
  printf("{\"cost\": %.17g, \"seconds\": %.6f, \"bytes\": %lld}\n", algorithm.template totalCost<double>(),
         seconds, peakBytes());
  return 0;
}

template <typename Amount>
static int solveBy(const std::string& name, FILE* file, const std::vector<long long>& supplies, int arcs) {
  if (name == "network-simplex")
    return solve<lemon::NetworkSimplex<Graph, Amount, int>, Amount>(file, supplies, arcs);
  return solve<lemon::CostScaling<Graph, Amount, int>, Amount>(file, supplies, arcs);
}

int main(int count, char** arguments) {
  FILE* file = count == 3 ? fopen(arguments[2], "rb") : nullptr;
  if (!file) {
    fputs("usage: peer cost-scaling|network-simplex FILE\n", stderr);
    return 2;
  }
  std::vector<long long> supplies(next(file));
  const int arcs = next(file);
  long long total = 0;
  for (long long& amount : supplies) total += std::max(0LL, amount = next(file));
  // Cost scaling may heap many times the supply on one node, so 32 bits need room to spare.
  // A circulation has no supply to bound its flows.
  if (total > 0 && total < std::numeric_limits<int>::max() / 32)
    return solveBy<int>(arguments[1], file, supplies, arcs);
  return solveBy<long long>(arguments[1], file, supplies, arcs);
}
