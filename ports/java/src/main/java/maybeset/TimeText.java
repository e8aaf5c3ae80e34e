package maybeset;

import static maybeset.FilterException.Reason.INVALID_KEY;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.SignStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.Locale;

/** The text in UTC that is the key of a date or an instant, such as {@code 2026-01-31 09:30:00.25}. */
final class TimeText {
    private static final int FIRST_YEAR = -262_143;
    private static final int LAST_YEAR = 262_142;
    private static final Instant START = midnight(LocalDate.of(FIRST_YEAR, 1, 1));
    private static final Instant END = midnight(LocalDate.of(LAST_YEAR + 1, 1, 1));

    private static final DateTimeFormatter DATE = new DateTimeFormatterBuilder()
        .appendValue(ChronoField.YEAR, 4, 6, SignStyle.NORMAL)
        .appendPattern("-MM-dd")
        .toFormatter(Locale.ROOT);
    private static final DateTimeFormatter DATE_AND_TIME = new DateTimeFormatterBuilder()
        .append(DATE)
        .appendPattern(" HH:mm:ss")
        .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
        .toFormatter(Locale.ROOT);

    private TimeText() {
    }

    static String of(Temporal time) {
        Instant instant = toInstant(time);
        if (instant.isBefore(START) || !instant.isBefore(END)) {
            throw INVALID_KEY.because("a key's year must be from " + FIRST_YEAR + " to " + LAST_YEAR);
        }
        LocalDateTime utc = LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
        return utc.format(utc.toLocalTime().equals(LocalTime.MIDNIGHT) ? DATE : DATE_AND_TIME);
    }

    private static Instant toInstant(Temporal time) {
        if (time instanceof Instant || time instanceof OffsetDateTime || time instanceof ZonedDateTime) {
            return Instant.from(time);
        }
        if (time instanceof LocalDateTime local) {
            return local.toInstant(ZoneOffset.UTC);
        }
        if (time instanceof LocalDate date) {
            return midnight(date);
        }
        throw INVALID_KEY.because("a " + time.getClass().getTypeName() + " is not a key: use an Instant or LocalDate");
    }

    private static Instant midnight(LocalDate date) {
        return date.atStartOfDay().toInstant(ZoneOffset.UTC);
    }
}
