-- A session in a headless Neovim, set up by editors/neovim/csev.lua. Run by test_editors.py.
local function wait_for(what, condition)
  assert(vim.wait(100000, condition, 5), "gave up waiting for " .. what)
end

local function codes()
  return table.concat(vim.tbl_map(function(each) return each.code end, vim.diagnostic.get(0)), " ")
end

local function line(number) return vim.fn.getline(number) end

local function hover()
  local shown
  vim.lsp.handlers["textDocument/hover"] = function(_, result) shown = result.contents.value end
  vim.lsp.buf.hover()
  wait_for("the hover", function() return shown end)
  return shown
end

local function has(text, part) assert(text:find(part, 1, true), part .. " is not in: " .. text) end

local function session()
  local published = 0
  local publish = vim.lsp.handlers["textDocument/publishDiagnostics"]
  vim.lsp.handlers["textDocument/publishDiagnostics"] = function(...)
    publish(...)
    published = published + 1
  end
  vim.cmd("edit main.cse")
  wait_for("the first diagnostics", function() return published > 0 end)
  assert(codes() == "")

  -- A proof breaks, after a character that takes two units in UTF-16 and four bytes here.
  vim.cmd([[5s/\v(\/\* . \*\/ )store\(p, n\);/\1assert n == 2;/]])
  wait_for("the error", function() return codes():find("AssertionFailed") end)
  local failure = vim.tbl_filter(function(each) return each.code == "AssertionFailed" end, vim.diagnostic.get(0))[1]
  assert(failure.lnum == 4 and line(5):sub(failure.col + 1, failure.end_col) == "assert n == 2;", vim.inspect(failure))
  has(failure.message, "csev run")
  vim.cmd([[5s/assert n == 2;/store(p, n);/]])
  wait_for("the error to clear", function() return codes() == "" end)

  vim.fn.search("^  return")
  vim.cmd("normal! ^")
  has(hover(), "p |-> 1")
  vim.fn.search("store(", "b")
  has(hover(), "requires p |-> #old ensures p |-> v")

  vim.lsp.buf.definition()
  wait_for("the definition", function() return vim.fn.expand("%:t") == "cell.cse" end)
  assert(vim.fn.expand("<cword>") == "store")
  vim.cmd("buffer main.cse")

  vim.cmd([[4s/;$//]])
  wait_for("the syntax error", function() return codes() == "Syntax" end)
  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.lsp.buf.code_action()
  wait_for("the fix", function() return line(4) == "  n := 1;" end)
  wait_for("the fixed error to clear", function() return codes() == "" end)
  assert(vim.bo.modified, "nothing was saved")
end

local passed, problem = xpcall(session, debug.traceback)
io.stdout:write(passed and "passed\n" or problem .. "\n")
vim.cmd(passed and "qall!" or "cquit")
