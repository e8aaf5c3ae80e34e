// Package exact has the three functions that sizing needs to the last bit, for
// the arguments that it uses. Those of package math differ between CPUs.
//
// A product that meets a sum is wrapped in float64, or some CPUs would fuse the two.
package exact

import "math"

const (
	ln2High    = 6.93147180369123816490e-01
	ln2Low     = 1.90821492927058770002e-10
	inverseLn2 = 1.44269504088896338700e+00
)

// polynomial takes its coefficients from the constant term up.
func polynomial(x float64, coefficients ...float64) float64 {
	sum := 0.0
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = coefficients[i] + float64(x*sum)
	}
	return sum
}

// reduce splits x into k*ln(2) + high - low.
func reduce(x float64) (k, high, low float64) {
	if x <= -0.3465735912322998 {
		k = math.Trunc(float64(inverseLn2*x) - 0.5)
	}
	return k, x - float64(k*ln2High), float64(k * ln2Low)
}

// Exp is e^x, for x from -700 to 0.
func Exp(x float64) float64 {
	if x > -3.725293851175593e-09 {
		return 1 + x
	}
	k, high, low := reduce(x)
	r := high - low
	z := r * r
	c := r - float64(z*polynomial(z, 1.66666666666666019037e-01, -2.77777777770155933842e-03,
		6.61375632143793436117e-05, -1.65339022054652515390e-06, 4.13813679705723846039e-08))
	return math.Ldexp(1+(r*c/(2-c)-low+high), int(k))
}

// Expm1 is e^x - 1, for x of at most 0.
func Expm1(x float64) float64 {
	if x <= -38.81622314453125 {
		return -1
	}
	if x > -0x1p-54 {
		return x
	}
	k, high, low := reduce(x)
	r := high - low
	lost := (high - r) - low
	half := 0.5 * r
	z := float64(r * half)
	q := polynomial(z, 1, -3.33333333333331316428e-02, 1.58730158725481460165e-03,
		-7.93650757867487942473e-05, 4.00821782732936239552e-06, -2.01099218183624371326e-07)
	t := 3 - float64(q*half)
	e := float64(z * ((q - t) / (6 - float64(r*t))))
	if k == 0 {
		return r - (float64(r*e) - z)
	}
	e = float64(r*(e-lost)) - lost - z
	if k == -1 {
		return float64(0.5*(r-e)) - 0.5
	}
	return math.Ldexp(r-e+1, int(k)) - 1
}

// Log1p is ln(1 + x), where x is -1 over an integer.
func Log1p(x float64) float64 {
	if x == -1 {
		return math.Inf(-1)
	}
	if x > -0x1p-53 {
		return x
	}
	var k, lost float64
	f := x
	if x <= -0.3 {
		u := 1 + x
		k = -1
		lost = (x - (u - 1)) / u
		f = float64(2*u) - 1
	}
	h := float64(0.5 * f * f)
	s := f / (2 + f)
	z := s * s
	w := z * z
	odd := polynomial(w, 6.666666666666735130e-01, 2.857142874366239149e-01,
		1.818357216161805012e-01, 1.479819860511658591e-01)
	even := polynomial(w, 3.999999999940941908e-01, 2.222219843214978396e-01, 1.531383769920937332e-01)
	t := float64(z*odd) + float64(w*even)
	return float64(s*(h+t)) + (float64(k*ln2Low) + lost) - h + f + float64(k*ln2High)
}
