// A low-pass FIR filter with less delay than a symmetric one: minimize the largest distance, in the
// complex plane, between its response and the wanted one.
#include <algorithm>
#include <cmath>
#include <complex>
#include <iostream>
#include <numbers>
#include <saddle/cone_program.hpp>
#include <saddle/solver.hpp>
#include <vector>

int main() {
  constexpr int taps = 21, delay = 7, grid = 200;
  std::vector<double> frequencies;
  std::vector<std::complex<double>> wanted;
  for (int k = 0; k <= grid; ++k) {
    const double share = static_cast<double>(k) / grid, frequency = std::numbers::pi * share;
    if (share > 0.3 && share < 0.5) continue;
    frequencies.push_back(frequency);
    wanted.push_back(std::polar(share <= 0.3 ? 1.0 : 0.0, -delay * frequency));
  }

  // The variables are the taps and then t. Each frequency has a cone (t, Re error, Im error).
  const auto count = std::ssize(frequencies);
  saddle::Matrix G = saddle::Matrix::Zero(3 * count, taps + 1);
  saddle::Vector h(3 * count);
  for (int k = 0; k < count; ++k) {
    G(3 * k, taps) = 1;
    for (int j = 0; j < taps; ++j) {
      G(3 * k + 1, j) = std::cos(j * frequencies[k]);
      G(3 * k + 2, j) = -std::sin(j * frequencies[k]);
    }
    h.segment(3 * k, 3) << 0, -wanted[k].real(), -wanted[k].imag();
  }
  const saddle::Result result = saddle::solve(
      saddle::ConeProgram{.q = saddle::Vector::Unit(taps + 1, taps),
                          .G = G.sparseView(),
                          .h = h,
                          .cones = std::vector(count, saddle::Cone::second_order(3))});
  std::cout << "ripple " << 20 * std::log10(result.objective) << " dB\n";

  // A best approximation reaches its largest error at many frequencies: more than half the taps.
  double largest = 0;
  int peaks = 0;
  for (int k = 0; k < count; ++k) {
    std::complex<double> error = -wanted[k];
    for (int j = 0; j < taps; ++j) error += result.x[j] * std::polar(1.0, -j * frequencies[k]);
    largest = std::max(largest, std::abs(error));
    if (std::abs(error) > 0.9999 * result.objective) ++peaks;
  }
  const bool right = result.status == saddle::Status::optimal &&
                     std::abs(largest - result.objective) < 1e-6 && 2 * peaks > taps;
  return right ? 0 : 1;
}
