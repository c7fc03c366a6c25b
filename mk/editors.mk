# `make vsix` packages the extension for VS Code. It is assembled in the build folder, so that npm
# leaves nothing in the sources. package.json pins versions that still run on Node 18.

.PHONY: vsix
vsix: $(BUILD)/csev.vsix

$(BUILD)/csev.vsix: $(wildcard editors/vscode/*) LICENSE
	@command -v npm > /dev/null || packaging/install-packages npm
	@mkdir -p $(BUILD)/vscode
	cp $^ $(BUILD)/vscode
	cd $(BUILD)/vscode && npm install --no-audit --no-fund --ignore-scripts --omit=optional && \
	  npx --no-install vsce package --allow-missing-repository --out $(abspath $@)
