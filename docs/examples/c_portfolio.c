/* A QP from C, solved again after an update. */
#include <math.h>
#include <saddle/saddle.h>
#include <stdio.h>

int main(void) {
  /* minimize 2a² + b² + ab − 3a − b  subject to  a + b = budget,  a, b ≥ 0 */
  const int P_start[] = {0, 2, 4}, P_row[] = {0, 1, 0, 1}, A_start[] = {0, 1, 2}, A_row[] = {0, 0};
  const double P[] = {4, 1, 1, 2}, q[] = {-3, -1}, A[] = {1, 1}, lb[] = {0, 0};
  double x[2];

  saddle_solver* solver = saddle_create(2);
  saddle_set_matrix(solver, SADDLE_P, 2, P_start, P_row, P);
  saddle_set_vector(solver, SADDLE_Q, 2, q);
  saddle_set_matrix(solver, SADDLE_A, 1, A_start, A_row, A);
  saddle_set_vector(solver, SADDLE_LB, 2, lb);
  saddle_set_option(solver, "tol", "1e-9");
  for (int k = 1; k <= 3; ++k) {
    const double budget = k;
    saddle_set_vector(solver, SADDLE_L, 1, &budget);
    saddle_set_vector(solver, SADDLE_U, 1, &budget);
    if (saddle_solve(solver) != SADDLE_OK) puts(saddle_last_error());
    if (saddle_get_status(solver) != SADDLE_OPTIMAL) return 1;
    saddle_get_answer(solver, SADDLE_X, 2, x);
    printf("budget %g: a = %g, b = %g\n", budget, x[0], x[1]);
  }
  saddle_destroy(solver);

  return fabs(x[0] - 1.25) < 1e-7 && fabs(x[1] - 1.75) < 1e-7 ? 0 : 1;
}
