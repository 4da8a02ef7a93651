/* Text in and out: encodings, places, suggestions and numbers. */
#include "compiler/support/words.h"
#include "tests/unit/fixture.h"

#include <string.h>

#define DECODED(bytes) source_decode(fixture->arena, "f", bytes, sizeof(bytes) - 1)->text

static void every_encoding_gives_the_same_text(void **state) {
  fixture_t *fixture = *state;
  assert_string_equal(DECODED("u\r\n\xCE\xBD\r"), "u\nν\n");
  assert_string_equal(DECODED("\xEF\xBB\xBFu\n\xCE\xBD\n"), "u\nν\n");
  assert_string_equal(DECODED("\xFF\xFEu\0\r\0\n\0\xBD\x03\n\0"), "u\nν\n");
  assert_string_equal(DECODED("\xFE\xFF\0u\0\n\x03\xBD\0\n"), "u\nν\n");
  assert_string_equal(DECODED("u\0\n\0\xBD\x03\n\0"), "u\nν\n");
}

static void a_zero_byte_does_not_cut_the_text_short(void **state) {
  fixture_t *fixture = *state;
  assert_string_equal(DECODED("abc\0de"), "abc\xEF\xBF\xBD"
                                          "de");
}

static void columns_count_characters(void **state) {
  fixture_t *fixture = *state;
  const char text[] = "a\nνν x\nb";
  const source_t *source = source_decode(fixture->arena, "f", text, strlen(text));
  position_t position = span_position((span_t){source, 7, 8});
  assert_int_equal(position.line, 2);
  assert_int_equal(position.column, 4);
  assert_string_equal(span_text(fixture->arena, position.whole_line), "νν x");
}

static void only_a_near_word_is_suggested(void **state) {
  fixture_t *fixture = *state;
  name_list_t words =
      word_list(fixture->arena, (const char *const[]){"minmod", "superbee", "mc", "s", NULL});
  assert_string_equal(nearest_word("superbe", words), "superbee");
  assert_string_equal(nearest_word("mimnod", words), "minmod");
  assert_string_equal(nearest_word("MC", words), "mc");
  assert_null(nearest_word("q", words));
  assert_null(nearest_word("koren", words));
}

static void digits_round_trip(void **state) {
  fixture_t *fixture = *state;
  assert_string_equal(round_trip_digits(0.1).text, "0.1");
  for (int trial = 0; trial < 2000; trial++) {
    double value =
        ldexp(fixture_random(fixture, -1, 1), g_rand_int_range(fixture->random, -1070, 1020));
    assert_close(g_ascii_strtod(round_trip_digits(value).text, NULL), value, 0);
  }
}

/* The C compiler's reading of the same digits is the reference. */
static void exact_numbers_round_to_the_nearest_double(void **state) {
  fmpq *value = exact_create(((fixture_t *)*state)->arena);
  const char *const texts[] = {"0.1", ".7", "1.", "123456789.123456789e-30", "17E+307"};
  const double doubles[] = {0.1, .7, 1., 123456789.123456789e-30, 17E+307};
  for (size_t k = 0; k < G_N_ELEMENTS(texts); k++) {
    assert_true(exact_parse(value, texts[k]));
    assert_close(exact_to_double(value), doubles[k], 0);
  }
  assert_false(exact_parse(value, "1e309"));
  assert_false(exact_parse(value, "1e-99999999999999999999999"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_encoding_gives_the_same_text),
      TEST(a_zero_byte_does_not_cut_the_text_short),
      TEST(columns_count_characters),
      TEST(only_a_near_word_is_suggested),
      TEST(digits_round_trip),
      TEST(exact_numbers_round_to_the_nearest_double),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
