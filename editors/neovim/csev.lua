-- Starts `csev lsp` for CSE files, in Neovim 0.7 or later. Copy it to ~/.config/nvim/plugin/.
-- Add "*.c" to the pattern to see the bugs of C files as they are saved.
local client
vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
  pattern = { "*.cse" },
  callback = function(event)
    if event.file:match("%.cse$") then vim.bo[event.buf].filetype = "cse" end
    if not (client and vim.lsp.get_client_by_id(client)) then
      local start = vim.lsp.start or vim.lsp.start_client
      client = start({ name = "csev", cmd = { "csev", "lsp" }, root_dir = vim.fn.getcwd() })
    end
    if client then vim.lsp.buf_attach_client(event.buf, client) end
  end,
})
