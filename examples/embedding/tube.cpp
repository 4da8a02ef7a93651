// The solver, from C++, on a system. In an isothermal shock tube, the gas in the middle must have
// the velocity that the fan on its left gives it, and also that of the shock on its right.
#include "gas.h"

#include <array>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

void check(courant_status status) {
  if (status != COURANT_OK) throw std::runtime_error("status " + std::to_string(status));
}

using Solver = std::unique_ptr<gas_solver, decltype(&gas_destroy)>;

Solver make_solver(const gas_params &params, const courant_axis &axis, double cfl) {
  courant_timing timing{};
  timing.cfl = cfl;
  gas_solver *solver = nullptr;
  check(gas_create(&params, &axis, timing, &solver));
  return {solver, gas_destroy};
}

} // namespace

int main() try {
  constexpr int cells = 1000, middle = cells / 2;
  constexpr double dense = 3, thin = 1;
  gas_params params = gas_default_params();
  params.a = 2;
  courant_axis axis{};
  axis.upper = 1;
  axis.cells = cells;
  axis.left.rule = axis.right.rule = COURANT_OUTFLOW;

  std::vector<double> rho(middle, dense), m(cells);
  rho.resize(cells, thin);
  const std::array<double *, gas_unknowns> state{rho.data(), m.data()};

  const Solver solver = make_solver(params, axis, 0.9);
  check(gas_set_state(solver.get(), 0, state.data()));
  check(gas_advance(solver.get(), 0.15));
  check(gas_get_state(solver.get(), state.data()));

  const double density = rho[middle], velocity = m[middle] / density;
  const double by_fan = params.a * std::log(dense / density);
  const double by_shock = params.a * (density - thin) / std::sqrt(density * thin);
  std::cout << "velocity " << velocity << ", by the fan " << by_fan << ", by the shock " << by_shock
            << '\n';
  // The scheme is first order, so it is out by some cell widths.
  const double error = std::abs(velocity - by_fan) + std::abs(velocity - by_shock);
  return error < 5.0 / cells ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception &failure) {
  std::cerr << "the solver failed: " << failure.what() << '\n';
  return EXIT_FAILURE;
}
