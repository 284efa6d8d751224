#include <numbers>

#include "nonlinear/hock_schittkowski.hpp"

namespace saddle::testing {

std::vector<PublishedProblem> hock_schittkowski_to_53() {
  using std::numbers::pi;
  using std::numbers::sqrt2;
  using std::numbers::sqrt3;
  // clang-format off
  return {
    {1, 0, {-2, 1}, {-infinity, -1.5}, {}, 0, [](Variables x) {
      return std::vector{100 * sq(x[2] - sq(x[1])) + sq(1 - x[1])}; }},
    {2, 0.0504261879, {-2, 1}, {-infinity, 1.5}, {}, 0, [](Variables x) {
      return std::vector{100 * sq(x[2] - sq(x[1])) + sq(1 - x[1])}; }},
    {3, 0, {10, 1}, {-infinity, 0}, {}, 0, [](Variables x) {
      return std::vector{x[2] + 1e-5 * sq(x[2] - x[1])}; }},
    {4, 8.0 / 3, {1.125, 0.125}, {1, 0}, {}, 0, [](Variables x) {
      return std::vector{pow(x[1] + 1, 3) / 3 + x[2]}; }},
    {5, -1.913222955, {0, 0}, {-1.5, -3}, {4, 3}, 0, [](Variables x) {
      return std::vector{sin(x[1] + x[2]) + sq(x[1] - x[2]) - 1.5 * x[1] + 2.5 * x[2] + 1}; }},
    {6, 0, {-1.2, 1}, {}, {}, 1, [](Variables x) {
      return std::vector{sq(1 - x[1]), 10 * (x[2] - sq(x[1]))}; }},
    {7, -1.732050808, {2, 2}, {}, {}, 1, [](Variables x) {
      return std::vector{log(1 + sq(x[1])) - x[2], sq(1 + sq(x[1])) + sq(x[2]) - 4}; }},
    {8, -1, {2, 1}, {}, {}, 2, [](Variables x) {
      return std::vector{Jet(-1), sq(x[1]) + sq(x[2]) - 25, x[1] * x[2] - 9}; }},
    {9, -0.5, {0, 0}, {}, {}, 1, [](Variables x) {
      return std::vector{sin(pi * x[1] / 12) * cos(pi * x[2] / 16), 4 * x[1] - 3 * x[2]}; }},
    {10, -1, {-10, 10}, {}, {}, 0, [](Variables x) {
      return std::vector{x[1] - x[2], -3 * sq(x[1]) + 2 * x[1] * x[2] - sq(x[2]) + 1}; }},
    {11, -8.498464223, {4.9, 0.1}, {}, {}, 0, [](Variables x) {
      return std::vector{sq(x[1] - 5) + sq(x[2]) - 25, x[2] - sq(x[1])}; }},
    {12, -30, {0, 0}, {}, {}, 0, [](Variables x) {
      return std::vector{0.5 * sq(x[1]) + sq(x[2]) - x[1] * x[2] - 7 * x[1] - 7 * x[2], 25 -
        4 * sq(x[1]) - sq(x[2])}; }},
    {13, 1, {-2, -2}, {0}, {}, 0, [](Variables x) {
      return std::vector{sq(x[1] - 2) + sq(x[2]), pow(1 - x[1], 3) - x[2]}; }},
    {14, 1.393464981, {2, 2}, {}, {}, 1, [](Variables x) {
      return std::vector{sq(x[1] - 2) + sq(x[2] - 1), x[1] - 2 * x[2] + 1, 1 - sq(x[1]) / 4 -
        sq(x[2])}; }},
    {15, 306.5, {-2, 1}, {}, {0.5, infinity}, 0, [](Variables x) {
      return std::vector{100 * sq(x[2] - sq(x[1])) + sq(1 - x[1]), x[1] * x[2] - 1, x[1] +
        sq(x[2])}; }},
    {16, 0.25, {-2, 1}, {-0.5, -infinity}, {0.5, 1}, 0, [](Variables x) {
      return std::vector{100 * sq(x[2] - sq(x[1])) + sq(1 - x[1]), x[1] + sq(x[2]), sq(x[1]) +
        x[2]}; }},
    {17, 1, {-2, 1}, {-0.5, -infinity}, {0.5, 1}, 0, [](Variables x) {
      return std::vector{100 * sq(x[2] - sq(x[1])) + sq(1 - x[1]), sq(x[2]) - x[1], sq(x[1]) -
        x[2]}; }},
    {18, 5, {2, 2}, {2, 0}, {50}, 0, [](Variables x) {
      return std::vector{0.01 * sq(x[1]) + sq(x[2]), x[1] * x[2] - 25, sq(x[1]) + sq(x[2]) - 25};
    }},
    {19, -6961.81381, {20.1, 5.84}, {13, 0}, {100}, 0, [](Variables x) {
      return std::vector{pow(x[1] - 10, 3) + pow(x[2] - 20, 3), sq(x[1] - 5) + sq(x[2] - 5) - 100,
        82.81 - sq(x[2] - 5) - sq(x[1] - 6)}; }},
    {20, 38.19872981, {-2, 1}, {-0.5, -infinity}, {0.5, infinity}, 0, [](Variables x) {
      return std::vector{100 * sq(x[2] - sq(x[1])) + sq(1 - x[1]), x[1] + sq(x[2]), sq(x[1]) +
        x[2], sq(x[1]) + sq(x[2]) - 1}; }},
    {21, -99.96, {-1, -1}, {2, -50}, {50}, 0, [](Variables x) {
      return std::vector{0.01 * sq(x[1]) + sq(x[2]) - 100, 10 * x[1] - x[2] - 10}; }},
    {22, 1, {2, 2}, {}, {}, 0, [](Variables x) {
      return std::vector{sq(x[1] - 2) + sq(x[2] - 1), 2 - x[1] - x[2], x[2] - sq(x[1])}; }},
    {23, 2, {3, 1}, {-50}, {50}, 0, [](Variables x) {
      return std::vector{sq(x[1]) + sq(x[2]), x[1] + x[2] - 1, sq(x[1]) + sq(x[2]) - 1,
        9 * sq(x[1]) + sq(x[2]) - 9, sq(x[1]) - x[2], sq(x[2]) - x[1]}; }},
    {24, -1, {1, 0.5}, {0}, {}, 0, [](Variables x) {
      return std::vector{(sq(x[1] - 3) - 9) * pow(x[2], 3) / (27 * sqrt3), x[1] / sqrt3 - x[2],
        x[1] + sqrt3 * x[2], 6 - x[1] - sqrt3 * x[2]}; }},
    {26, 0, {-2.6, 2, 2}, {}, {}, 1, [](Variables x) {
      return std::vector{sq(x[1] - x[2]) + pow(x[2] - x[3], 4), (1 + sq(x[2])) * x[1] + pow(x[3],
        4) - 3}; }},
    {27, 0.04, {2, 2, 2}, {}, {}, 1, [](Variables x) {
      return std::vector{0.01 * sq(x[1] - 1) + sq(x[2] - sq(x[1])), x[1] + sq(x[3]) + 1}; }},
    {28, 0, {-4, 1, 1}, {}, {}, 1, [](Variables x) {
      return std::vector{sq(x[1] + x[2]) + sq(x[2] + x[3]), x[1] + 2 * x[2] + 3 * x[3] - 1}; }},
    {29, -16 * sqrt2, {1, 1, 1}, {}, {}, 0, [](Variables x) {
      return std::vector{-x[1] * x[2] * x[3], 48 - sq(x[1]) - 2 * sq(x[2]) - 4 * sq(x[3])}; }},
    {30, 1, {1, 1, 1}, {1, -10, -10}, {10}, 0, [](Variables x) {
      return std::vector{sq(x[1]) + sq(x[2]) + sq(x[3]), sq(x[1]) + sq(x[2]) - 1}; }},
    {31, 6, {1, 1, 1}, {-10, 1, -10}, {10, 10, 1}, 0, [](Variables x) {
      return std::vector{9 * sq(x[1]) + sq(x[2]) + 9 * sq(x[3]), x[1] * x[2] - 1}; }},
    {32, 1, {0.1, 0.7, 0.2}, {0}, {}, 1, [](Variables x) {
      return std::vector{sq(x[1] + 3 * x[2] + x[3]) + 4 * sq(x[1] - x[2]), 1 - x[1] - x[2] - x[3],
        6 * x[2] + 4 * x[3] - pow(x[1], 3) - 3}; }},
    {33, sqrt2 - 6, {0, 0, 3}, {0}, {infinity, infinity, 5}, 0, [](Variables x) {
      return std::vector{(x[1] - 1) * (x[1] - 2) * (x[1] - 3) + x[3], sq(x[3]) - sq(x[1]) -
        sq(x[2]), sq(x[1]) + sq(x[2]) + sq(x[3]) - 4}; }},
    {34, -0.834032445, {0, 1.05, 2.9}, {0}, {100, 100, 10}, 0, [](Variables x) {
      return std::vector{-x[1], x[2] - exp(x[1]), x[3] - exp(x[2])}; }},
    {35, 1.0 / 9, {0.5, 0.5, 0.5}, {0}, {}, 0, [](Variables x) {
      return std::vector{9 - 8 * x[1] - 6 * x[2] - 4 * x[3] + 2 * sq(x[1]) + 2 * sq(x[2]) +
        sq(x[3]) + 2 * x[1] * x[2] + 2 * x[1] * x[3], 3 - x[1] - x[2] - 2 * x[3]}; }},
    {36, -3300, {10, 10, 10}, {0}, {20, 11, 42}, 0, [](Variables x) {
      return std::vector{-x[1] * x[2] * x[3], 72 - x[1] - 2 * x[2] - 2 * x[3]}; }},
    {37, -3456, {10, 10, 10}, {0}, {42}, 0, [](Variables x) {
      return std::vector{-x[1] * x[2] * x[3], 72 - x[1] - 2 * x[2] - 2 * x[3], x[1] + 2 * x[2] +
        2 * x[3]}; }},
    {38, 0, {-3, -1, -3, -1}, {-10}, {10}, 0, [](Variables x) {
      return std::vector{100 * sq(x[2] - sq(x[1])) + sq(1 - x[1]) + 90 * sq(x[4] - sq(x[3])) +
        sq(1 - x[3]) + 10.1 * (sq(x[2] - 1) + sq(x[4] - 1)) + 19.8 * (x[2] - 1) * (x[4] - 1)}; }},
    {39, -1, {2, 2, 2, 2}, {}, {}, 2, [](Variables x) {
      return std::vector{-x[1], x[2] - pow(x[1], 3) - sq(x[3]), sq(x[1]) - x[2] - sq(x[4])}; }},
    {40, -0.25, {0.8, 0.8, 0.8, 0.8}, {}, {}, 3, [](Variables x) {
      return std::vector{-x[1] * x[2] * x[3] * x[4], pow(x[1], 3) + sq(x[2]) - 1,
        sq(x[1]) * x[4] - x[3], sq(x[4]) - x[2]}; }},
    {41, 52.0 / 27, {2, 2, 2, 2}, {0}, {1, 1, 1, 2}, 1, [](Variables x) {
      return std::vector{2 - x[1] * x[2] * x[3], x[1] + 2 * x[2] + 2 * x[3] - x[4]}; }},
    {42, 28 - 10 * sqrt2, {1, 1, 1, 1}, {}, {}, 2, [](Variables x) {
      return std::vector{sq(x[1] - 1) + sq(x[2] - 2) + sq(x[3] - 3) + sq(x[4] - 4), x[1] - 2,
        sq(x[3]) + sq(x[4]) - 2}; }},
    {43, -44, {0, 0, 0, 0}, {}, {}, 0, [](Variables x) {
      return std::vector{sq(x[1]) + sq(x[2]) + 2 * sq(x[3]) + sq(x[4]) - 5 * x[1] - 5 * x[2] -
        21 * x[3] + 7 * x[4], 8 - sq(x[1]) - sq(x[2]) - sq(x[3]) - sq(x[4]) - x[1] + x[2] - x[3] +
        x[4], 10 - sq(x[1]) - 2 * sq(x[2]) - sq(x[3]) - 2 * sq(x[4]) + x[1] + x[4], 5 -
        2 * sq(x[1]) - sq(x[2]) - sq(x[3]) - 2 * x[1] + x[2] + x[4]}; }},
    {44, -15, {0, 0, 0, 0}, {0}, {}, 0, [](Variables x) {
      return std::vector{x[1] - x[2] - x[3] - x[1] * x[3] + x[1] * x[4] + x[2] * x[3] -
        x[2] * x[4], 8 - x[1] - 2 * x[2], 12 - 4 * x[1] - x[2], 12 - 3 * x[1] - 4 * x[2], 8 -
        2 * x[3] - x[4], 8 - x[3] - 2 * x[4], 5 - x[3] - x[4]}; }},
    {45, 1, {2, 2, 2, 2, 2}, {0}, {1, 2, 3, 4, 5}, 0, [](Variables x) {
      return std::vector{2 - x[1] * x[2] * x[3] * x[4] * x[5] / 120}; }},
    {46, 0, {sqrt2 / 2, 1.75, 0.5, 2, 2}, {}, {}, 2, [](Variables x) {
      return std::vector{sq(x[1] - x[2]) + sq(x[3] - 1) + pow(x[4] - 1, 4) + pow(x[5] - 1, 6),
        sq(x[1]) * x[4] + sin(x[4] - x[5]) - 1, x[2] + pow(x[3], 4) * sq(x[4]) - 2}; }},
    {47, 0, {2, sqrt2, -1, 2 - sqrt2, 0.5}, {}, {}, 3, [](Variables x) {
      return std::vector{sq(x[1] - x[2]) + pow(x[2] - x[3], 3) + pow(x[3] - x[4], 4) + pow(x[4] -
        x[5], 4), x[1] + sq(x[2]) + pow(x[3], 3) - 3, x[2] - sq(x[3]) + x[4] - 1, x[1] * x[5] -
        1}; }},
    {48, 0, {3, 5, -3, 2, -2}, {}, {}, 2, [](Variables x) {
      return std::vector{sq(x[1] - 1) + sq(x[2] - x[3]) + sq(x[4] - x[5]), x[1] + x[2] + x[3] +
        x[4] + x[5] - 5, x[3] - 2 * (x[4] + x[5]) + 3}; }},
    {49, 0, {10, 7, 2, -3, 0.8}, {}, {}, 2, [](Variables x) {
      return std::vector{sq(x[1] - x[2]) + sq(x[3] - 1) + pow(x[4] - 1, 4) + pow(x[5] - 1, 6),
        x[1] + x[2] + x[3] + 4 * x[4] - 7, x[3] + 5 * x[5] - 6}; }},
    {50, 0, {35, -31, 11, 5, -5}, {}, {}, 3, [](Variables x) {
      return std::vector{sq(x[1] - x[2]) + sq(x[2] - x[3]) + pow(x[3] - x[4], 4) + sq(x[4] -
        x[5]), x[1] + 2 * x[2] + 3 * x[3] - 6, x[2] + 2 * x[3] + 3 * x[4] - 6, x[3] + 2 * x[4] +
        3 * x[5] - 6}; }},
    {51, 0, {2.5, 0.5, 2, -1, 0.5}, {}, {}, 3, [](Variables x) {
      return std::vector{sq(x[1] - x[2]) + sq(x[2] + x[3] - 2) + sq(x[4] - 1) + sq(x[5] - 1),
        x[1] + 3 * x[2] - 4, x[3] + x[4] - 2 * x[5], x[2] - x[5]}; }},
    {52, 1859.0 / 349, {2, 2, 2, 2, 2}, {}, {}, 3, [](Variables x) {
      return std::vector{sq(4 * x[1] - x[2]) + sq(x[2] + x[3] - 2) + sq(x[4] - 1) + sq(x[5] - 1),
        x[1] + 3 * x[2], x[3] + x[4] - 2 * x[5], x[2] - x[5]}; }},
    {53, 176.0 / 43, {2, 2, 2, 2, 2}, {-10}, {10}, 3, [](Variables x) {
      return std::vector{sq(x[1] - x[2]) + sq(x[2] + x[3] - 2) + sq(x[4] - 1) + sq(x[5] - 1),
        x[1] + 3 * x[2], x[3] + x[4] - 2 * x[5], x[2] - x[5]}; }},
  };
  // clang-format on
}

}  // namespace saddle::testing
