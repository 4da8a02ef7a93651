/* A file in; out, an error that names its format if it is one that we do not read. */
#include "compiler/tables/readers.h"

#include <string.h>

#define AS_CSV "save its table as CSV"
#define BY_GDAL "convert it with 'gdal_translate -of AAIGrid' or '-of netCDF'"
#define UNPACK "unpack it first"

typedef struct {
  const char *pattern; /* of its bytes */
  const char *format, *advice;
} foreign_format_t;

static const foreign_format_t foreign_formats[] = {
    {"^PK\\x03\\x04.{26}[^\\x00]{0,200}\\.npy", "a NumPy .npz archive",
     "save one array with numpy.save, or columns with numpy.savetxt"},
    {"^PK\\x03\\x04.{26}(\\[Content_Types\\]|_rels/|docProps/|xl/)", "an Excel workbook (.xlsx)",
     AS_CSV},
    {"^PK\\x03\\x04.{26}mimetype", "an OpenDocument spreadsheet (.ods)", AS_CSV},
    {"^PK\\x03\\x04", "a zip archive", UNPACK},
    {"^\\xD0\\xCF\\x11\\xE0", "an Excel workbook (.xls)", AS_CSV},
    {"^(\\x1F\\x8B|BZh[1-9]1AY|\\xFD7zXZ|\\x28\\xB5\\x2F\\xFD)", "compressed",
     UNPACK "; from R, use write.csv"},
    {"^MATLAB [0-9.]+ MAT-file", "a MATLAB .mat file", "save it with writematrix or writetable"},
    {"^(II[*+]\\x00|MM\\x00[*+])", "a TIFF or GeoTIFF image", BY_GDAL},
    {"^(\\x89PNG|\\xFF\\xD8\\xFF)", "a picture", "save its numbers as CSV or .npy"},
    {"^(PAR1\\x15|ARROW1)", "a Parquet or Feather file", AS_CSV},
    {"^\\x80[\\x02-\\x05]", "a Python pickle", "save it with numpy.save, or as CSV"},
    {"^%PDF-", "a PDF document", AS_CSV},
    {"^GRIB.{3}[\\x01\\x02]", "a GRIB file", BY_GDAL},
    {"^DS(AA\\s|BB|RB)", "a Surfer grid", BY_GDAL},
    {"^north: *\\S+\\s+south:", "a GRASS grid", BY_GDAL},
    {"^# vtk DataFile", "a VTK file", AS_CSV},
    {"^netcdf \\S+ \\{", "the text that ncdump prints", "give the .nc file itself"},
    {"^\\s*<(\\?xml|!DOCTYPE|html)", "an XML or HTML document", AS_CSV},
    {"^\\s*(\\{\\s*\"|\\[\\s*[[{]).*+(?<=[]}]|[]}]\\n|[]}]\\r\\n)", "JSON, or a printed array",
     AS_CSV},
    {"^version https://git-lfs", "a pointer of Git LFS", "fetch the file with 'git lfs pull'"},
};

/* UTF-16 has many zero bytes too, but it decodes with no U+FFFD for what is not text. */
static bool is_binary(const input_t *input, const source_t *text) {
  enum { FIRST_BYTES = 512, STRAY_ZEROS = 3 };
  int zeros = 0;
  for (size_t k = 0; k < MIN(input->size, FIRST_BYTES); k++) zeros += input->bytes[k] == 0;
  return zeros > STRAY_ZEROS && g_strstr_len(text->text, FIRST_BYTES, "\xEF\xBF\xBD");
}

bool is_readable_format(const table_file_t *file, const source_t *text) {
  const input_t *input = file->request.file;
  for (size_t k = 0; k < G_N_ELEMENTS(foreign_formats); k++) {
    GRegex *regex = g_regex_new(foreign_formats[k].pattern, G_REGEX_RAW | G_REGEX_DOTALL, 0, NULL);
    bool matches = g_regex_match_full(regex, input->bytes, (gssize)input->size, 0, 0, NULL, NULL);
    g_regex_unref(regex);
    if (!matches) continue;
    refuse_table(file, "is %s, which cannot be read as a table", foreign_formats[k].format);
    report_help(file->log, "%s", foreign_formats[k].advice);
    return false;
  }
  if (!is_binary(input, text)) return true;
  refuse_table(file, "is a binary file of an unknown format");
  report_help(file->log, "save it as CSV, .npy, NetCDF or an ESRI ASCII grid");
  return false;
}
