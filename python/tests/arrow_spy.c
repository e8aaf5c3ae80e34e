// Stands between pyarrow and the reader of a stream, and counts the callbacks made with the GIL.
#include <stdint.h>

int PyGILState_Check(void);

typedef struct { char *text[3]; int64_t counts[2]; void *parts[2]; void (*release)(void *); } Schema;
typedef struct { int64_t counts[5]; void *parts[3]; void (*release)(void *); } Array;
typedef struct {
    int (*get_schema)(void *, Schema *);
    int (*get_next)(void *, Array *);
    const char *(*get_last_error)(void *);
    void (*release)(void *);
} Stream;

int calls, calls_with_gil;

// pyarrow has one function for each of these, whatever the object.
static Stream real;
static void (*real_release_schema)(void *), (*real_release_array)(void *);

static void count(void) { calls++; calls_with_gil += PyGILState_Check(); }

static void release_schema(void *schema) { count(); real_release_schema(schema); }
static void release_array(void *array) { count(); real_release_array(array); }
static void release_stream(void *stream) { count(); real.release(stream); }
static const char *get_last_error(void *stream) { count(); return real.get_last_error(stream); }

void spy_on_schema(Schema *schema) {
    real_release_schema = schema->release;
    schema->release = release_schema;
}

void spy_on_array(Array *array) {
    real_release_array = array->release;
    array->release = release_array;
}

static int get_schema(void *stream, Schema *schema) {
    count();
    int error = real.get_schema(stream, schema);
    if (!error) spy_on_schema(schema);
    return error;
}

static int get_next(void *stream, Array *array) {
    count();
    int error = real.get_next(stream, array);
    if (!error && array->release) spy_on_array(array);
    return error;
}

void spy_on_stream(Stream *stream) {
    real = *stream;
    *stream = (Stream){get_schema, get_next, get_last_error, release_stream};
}
