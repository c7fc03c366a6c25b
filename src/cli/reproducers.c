#include "cli/reproducers.h"

#include "base/files.h"
#include "base/paths.h"
#include "base/region.h"
#include "cli/dot.h"
#include "reproduce/reproduce.h"

#include <errno.h>
#include <string.h>

void write_reproducers(const char *folder, Report *report) {
  Table taken = {0};
  EACH (reported, report->bugs) {
    const Bug *bug = reported->bug;
    const Program *program = reported->input->program;
    if (!program->catalogue || !bug->witness || !bug->replayed) continue;
    const char *path =
        path_join(folder, format("%s.c", fresh_name(&taken, bug->function, bug->kind)));
    RegionMark mark = region_mark();
    bool saved =
        make_folders(folder, 0777) && write_file(path, reproducer_text(program, bug, path));
    int cause = errno;
    region_release(mark);
    if (saved)
      reported->reproducer = path;
    else
      report_error(report, "Output", path,
                   format("cannot write the reproducer: %s", strerror(cause)));
  }
}
