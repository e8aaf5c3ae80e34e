package maybeset;

/** Sizing needs Rust's results to the last bit. StrictMath has them for exp and expm1, but not for log1p. */
final class ExactMath {
    private static final double LN_2_HIGH = 6.93147180369123816490e-01;
    private static final double LN_2_LOW = 1.90821492927058770002e-10;
    private static final double[] LOG_ODD = {
        6.666666666666735130e-01, 2.857142874366239149e-01, 1.818357216161805012e-01, 1.479819860511658591e-01,
    };
    private static final double[] LOG_EVEN = {
        3.999999999940941908e-01, 2.222219843214978396e-01, 1.531383769920937332e-01,
    };

    private ExactMath() {
    }

    /** For an x that is -1 over an integer. */
    static double log1p(double x) {
        if (x == -1) {
            return Double.NEGATIVE_INFINITY;
        }
        if (x > -0x1p-53) {
            return x;
        }
        int k = 0;
        double lost = 0;
        double f = x;
        if (x <= -0.3) {
            double u = 1 + x;
            k = -1;
            lost = (x - (u - 1)) / u;
            f = 2 * u - 1;
        }
        double h = 0.5 * f * f;
        double s = f / (2 + f);
        double z = s * s;
        double w = z * z;
        double t = z * polynomial(w, LOG_ODD) + w * polynomial(w, LOG_EVEN);
        return s * (h + t) + (k * LN_2_LOW + lost) - h + f + k * LN_2_HIGH;
    }

    /** The coefficients go from the constant term up. */
    private static double polynomial(double x, double[] coefficients) {
        double sum = 0;
        for (int i = coefficients.length - 1; i >= 0; i--) {
            sum = coefficients[i] + x * sum;
        }
        return sum;
    }
}
