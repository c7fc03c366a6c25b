# Installation and packages. The command finds its library from its own place, in
# ../share/csev/specs, so an installed tree may be moved.
PREFIX ?= /usr/local
VERSION := $(shell sed -n 's/.*CSEV_VERSION "\(.*\)"/\1/p' src/report/report.h)
ZSH_FOLDER ?= share/zsh/site-functions

root = $(DESTDIR)$(PREFIX)
vim_files := $(patsubst editors/vim/%,%,$(wildcard editors/vim/*/*.vim))
shared_files := $(shell find specs -name '*.cse' | sort) $(wildcard examples/*.cse) \
  $(wildcard $(addsuffix /*,$(addprefix editors/,neovim emacs helix vim/syntax))) docs/report.schema.json

# Each is `source:destination`.
data_files := $(foreach f,$(shared_files),$f:share/csev/$(f:docs/%=%)) \
  $(foreach f,$(wildcard README.md LICENSE docs/*.md),$f:share/doc/csev/$f) \
  $(foreach f,$(wildcard man/*.[15]),$f:share/man/man$(subst .,,$(suffix $f))/$(notdir $f)) \
  $(foreach f,$(vim_files),editors/vim/$f:share/vim/vimfiles/$f) \
  completions/csev.bash:share/bash-completion/completions/csev \
  completions/csev.zsh:$(ZSH_FOLDER)/_csev

.PHONY: install uninstall dist deb
install: $(BUILD)/csev
	install -D -m 755 $< "$(root)/bin/csev"
	@for pair in $(data_files); do install -D -m 644 "$${pair%:*}" "$(root)/$${pair#*:}" || exit 1; done

uninstall:
	rm -f "$(root)/bin/csev"
	@for pair in $(data_files); do rm -f "$(root)/$${pair#*:}"; done
	@for folder in "$(root)/share/csev" "$(root)/share/doc/csev"; do \
	  test ! -d "$$folder" || find "$$folder" -type d -empty -delete; done

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=csev-$(VERSION)/ -o $(BUILD)/csev-$(VERSION).tar.gz HEAD

deb: $(BUILD)/csev
	rm -rf $(BUILD)/deb
	$(MAKE) install DESTDIR=$(BUILD)/deb PREFIX=/usr ZSH_FOLDER=share/zsh/vendor-completions
	packaging/build-deb $(BUILD)/deb $(VERSION) $(BUILD)
