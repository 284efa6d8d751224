// Everything in Saddle but its MPI part.
#pragma once

#include "saddle/cone_program.hpp"
#include "saddle/error.hpp"
#include "saddle/ldlt.hpp"
#include "saddle/quadratic_program.hpp"
#include "saddle/solver.hpp"
#include "saddle/version.hpp"
