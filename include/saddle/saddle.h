/** \file
 * Saddle for C99, and for every language that can call C. Link libsaddle.so.
 *
 *   minimize ½xᵀPx + qᵀx + r   subject to   l ≤ Ax ≤ u,   lb ≤ x ≤ ub,   Gx + h ∈ K
 *
 * or, with callbacks, minimize f(x) subject to l ≤ c(x) ≤ u and the same bounds. A part that is
 * never set is absent, and a magnitude of 1e20 or more is no bound.
 *
 * One saddle_solver holds a problem, its options and its last answer. Set parts, solve, set parts
 * again, and solve again: a re-solve keeps the factorization and starts from the last answer.
 * Arrays are copied, and indices count from 0. Separate solvers may run in separate threads.
 *
 * A function that can fail returns a saddle_error, and saddle_last_error has the message. The
 * problem as a whole is checked by saddle_solve, so parts may be set in any order. */
#ifndef SADDLE_SADDLE_H
#define SADDLE_SADDLE_H

#ifdef __cplusplus
extern "C" {
#endif

typedef struct saddle_solver saddle_solver;

typedef enum {
  SADDLE_OK = 0,
  SADDLE_ERROR_INPUT = -1, /**< a malformed problem, option or argument */
  SADDLE_ERROR_FILE = -2,  /**< a file cannot be read, understood or written */
  SADDLE_ERROR_MEMORY = -3,
  SADDLE_ERROR_INTERNAL = -4
} saddle_error;

/** How a solve ended. The first three are checked on the caller's own data. */
typedef enum {
  SADDLE_UNSOLVED = -1,
  SADDLE_OPTIMAL = 0,
  SADDLE_INFEASIBLE = 1, /**< the multipliers are a Farkas certificate */
  SADDLE_UNBOUNDED = 2,  /**< x is an improving ray, from the point SADDLE_FEASIBLE_X */
  SADDLE_INACCURATE = 3, /**< this and the next three come with the best point seen */
  SADDLE_ITERATION_LIMIT = 4,
  SADDLE_TIME_LIMIT = 5,
  SADDLE_CANCELLED = 6,
  SADDLE_NONCONVEX = 7,
  SADDLE_LOCALLY_INFEASIBLE = 8,
  SADDLE_OUT_OF_MEMORY = 9
} saddle_status;

typedef enum { SADDLE_P = 0, SADDLE_A = 1, SADDLE_G = 2 } saddle_matrix;

typedef enum {
  SADDLE_Q = 10,
  SADDLE_L = 11,
  SADDLE_U = 12,
  SADDLE_LB = 13,
  SADDLE_UB = 14,
  SADDLE_H = 15
} saddle_vector;

/** The parts of an answer or of a start. A multiplier is positive at an upper bound. */
typedef enum {
  SADDLE_X = 20,
  SADDLE_Y = 21,         /**< multipliers of the rows */
  SADDLE_Z = 22,         /**< of the bounds on x */
  SADDLE_W = 23,         /**< of the cones */
  SADDLE_V = 24,         /**< of the quadratic constraints */
  SADDLE_FEASIBLE_X = 25 /**< in an answer only */
} saddle_point_part;

typedef enum { SADDLE_MINIMIZE = 0, SADDLE_MAXIMIZE = 1 } saddle_sense;

/** Which entries of each P are given. The default is all of them. */
typedef enum { SADDLE_FULL = 0, SADDLE_UPPER = 1, SADDLE_LOWER = 2 } saddle_storage;

typedef enum {
  SADDLE_CONE_ZERO = 0,
  SADDLE_CONE_NONNEGATIVE = 1,
  SADDLE_CONE_SECOND_ORDER = 2,         /**< (t, s): ‖s‖ ≤ t */
  SADDLE_CONE_ROTATED_SECOND_ORDER = 3, /**< (t, u, s): ‖s‖² ≤ 2tu */
  SADDLE_CONE_EXPONENTIAL = 4,          /**< (x, y, z): y·exp(x/y) ≤ z */
  SADDLE_CONE_POWER = 5,                /**< (x, y, z): |z| ≤ xᵃy¹⁻ᵃ */
  SADDLE_CONE_SEMIDEFINITE = 6 /**< the upper triangle by columns, off-diagonals times √2 */
} saddle_cone;

/** Where a variable, or a row's activity, stands at a vertex. A free one may be held at zero. */
typedef enum {
  SADDLE_BASIC = 0,
  SADDLE_AT_LOWER = 1,
  SADDLE_AT_UPPER = 2,
  SADDLE_AT_ZERO = 3
} saddle_basis_status;

const char* saddle_version(void);

/** The message of the last failure on this thread. */
const char* saddle_last_error(void);

/** "optimal", "time_limit", … */
const char* saddle_status_name(saddle_status status);

/* ---- The problem ---- */

/** Both return NULL on failure. */
saddle_solver* saddle_create(int variables);
saddle_solver* saddle_read(const char* path);
void saddle_destroy(saddle_solver* solver);

/** A matrix in compressed sparse columns, with a column for each variable: column j has the entries
 * from column_start[j] up to column_start[j + 1]. They may be in any order; repeats are added. */
saddle_error saddle_set_matrix(saddle_solver* solver, saddle_matrix which, int rows,
                               const int* column_start, const int* row_index, const double* values);

saddle_error saddle_set_vector(saddle_solver* solver, saddle_vector which, int size,
                               const double* values);
saddle_error saddle_set_constant(saddle_solver* solver, double r);
saddle_error saddle_set_sense(saddle_solver* solver, saddle_sense sense);
saddle_error saddle_set_storage(saddle_solver* solver, saddle_storage storage);

/** The cone takes the next `size` rows of Gx + h. Only a power cone reads the exponent. */
saddle_error saddle_add_cone(saddle_solver* solver, saddle_cone kind, int size, double exponent);

/** ½xᵀPx + qᵀx ≤ u, with P positive semidefinite. q may be NULL. */
saddle_error saddle_add_quadratic_constraint(saddle_solver* solver, const int* column_start,
                                             const int* row_index, const double* values,
                                             const double* q, double u);

/* ---- Nonlinear problems ----
 *
 * The first rows of c come from the constraint function, and the last are Ax. A callback writes its
 * values to `out`, and returns 0, or anything else if it cannot be evaluated at x. */

typedef int (*saddle_function)(const double* x, double* out, void* data);
typedef int (*saddle_hessian_function)(const double* x, double sigma, const double* y, double* out,
                                       void* data);

/** f, in place of P, q and r. With no gradient, finite differences are used. */
saddle_error saddle_set_objective_function(saddle_solver* solver, saddle_function objective,
                                           saddle_function gradient, void* data);

/** `jacobian` writes a value for each of the entries (rows[k], columns[k]). It may be NULL. */
saddle_error saddle_set_constraint_function(saddle_solver* solver, saddle_function constraints,
                                            saddle_function jacobian, int entries, const int* rows,
                                            const int* columns, void* data);

/** One triangle of σ∇²f(x) + Σ yᵢ∇²cᵢ(x). Without it, L-BFGS is used. */
saddle_error saddle_set_hessian_function(saddle_solver* solver, saddle_hessian_function hessian,
                                         int entries, const int* rows, const int* columns,
                                         void* data);

/* ---- Options ---- */

/** By the names of the manual: ("method", "admm"), ("admm.relaxation", "1.5"). */
saddle_error saddle_set_option(saddle_solver* solver, const char* name, const char* value);
saddle_error saddle_set_number_option(saddle_solver* solver, const char* name, double value);

/** A part of the point from which the next solve starts. */
saddle_error saddle_set_start(saddle_solver* solver, saddle_point_part which, int size,
                              const double* values);

/** The basis from which the simplex method starts: a saddle_basis_status for each variable and for
 * each row. Counts of 0 take it back. */
saddle_error saddle_set_basis(saddle_solver* solver, int column_count, const int* columns,
                              int row_count, const int* rows);

/** Receives the iteration log, a line at a time. Without it nothing is printed. */
saddle_error saddle_set_log(saddle_solver* solver, void (*log)(const char* line, void* data),
                            void* data);

/** Called at each iteration. Returning anything but 0 ends the solve as SADDLE_CANCELLED. */
saddle_error saddle_set_iteration_callback(saddle_solver* solver,
                                           int (*callback)(int iteration, double objective,
                                                           void* data),
                                           void* data);

/* ---- Solving ---- */

/** Returns SADDLE_OK however the solve ended; saddle_get_status says how. */
saddle_error saddle_solve(saddle_solver* solver);

saddle_status saddle_get_status(const saddle_solver* solver);

/** Why the solve ended, in a sentence. It is valid until the next solve. */
const char* saddle_get_message(const saddle_solver* solver);

/** NaN before the first solve. */
double saddle_get_objective(const saddle_solver* solver);

/** Returns the length of a part of the answer, or a saddle_error, and copies as much of it as
 * `capacity` allows. */
int saddle_get_answer(const saddle_solver* solver, saddle_point_part which, int capacity,
                      double* out);

/** The basis of an optimal vertex, from the simplex method or crossover; otherwise an error. */
saddle_error saddle_get_basis(const saddle_solver* solver, int column_count, int* columns,
                              int row_count, int* rows);

/** "iterations", "seconds", "primal_residual", "dual_residual", "gap", "analyses" or
 * "factorizations". */
saddle_error saddle_get_statistic(const saddle_solver* solver, const char* name, double* out);

/** The answer as JSON; in the file's own terms, for a problem from saddle_read. */
saddle_error saddle_write_solution(const saddle_solver* solver, const char* path);

#ifdef __cplusplus
}
#endif

#endif
