/* Minimises a chain of curved valleys by two methods that spend their time on dense matrices. */
#include <stdio.h>
#include "bobyqa.h"
#include "slsqp.h"

enum { MOST = 100 };

/* No search here is limited by time. */
double nlopt_seconds(void) { return 0; }

static double valleys(unsigned n, const double *x, double *gradient, void *data) {
    double sum = 0;
    for (unsigned i = 0; gradient && i < n; i++)
        gradient[i] = 0;
    for (unsigned i = 0; i + 1 < n; i++) {
        double bend = x[i + 1] - x[i] * x[i], miss = 1 - x[i];
        sum += 100 * bend * bend + miss * miss;
        if (gradient) {
            gradient[i] -= 400 * bend * x[i] + 2 * miss;
            gradient[i + 1] += 200 * bend;
        }
    }
    return sum;
}

static void minimise(int has_gradient, unsigned n, int most_evaluations) {
    double x[MOST], lower[MOST], upper[MOST], steps[MOST], tolerances[MOST] = {0}, least;
    int evaluations = 0, must_stop = 0;
    nlopt_stopping stop = {.n = n, .minf_max = -1, .xtol_rel = 1e-12, .xtol_abs = tolerances,
                           .nevals_p = &evaluations, .maxeval = most_evaluations, .force_stop = &must_stop};
    for (unsigned i = 0; i < n; i++) {
        x[i] = i % 2 ? 0.75 : -1.25;
        lower[i] = -4, upper[i] = 4, steps[i] = 0.5;
    }
    nlopt_result result = has_gradient ? nlopt_slsqp(n, valleys, NULL, 0, NULL, 0, NULL, lower, upper, x, &least, &stop)
                                       : bobyqa(n, 2 * n + 1, x, lower, upper, steps, &stop, &least, valleys, NULL);
    printf("%s: status %d after %d evaluations, %.9g at %.9f\n", has_gradient ? "SLSQP" : "BOBYQA", result, evaluations,
           least, x[n / 2]);
}

int main(void) {
    minimise(0, 40, 5000);
    minimise(1, MOST, 450);
    return 0;
}
