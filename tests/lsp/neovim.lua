-- Follows the documented set-up, and acts as a user would.

local function shown()
  local namespace = vim.api.nvim_get_namespaces().iterproof
  local marks = vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })
  return table.concat(vim.tbl_map(function(mark)
    return mark[2] .. " " .. mark[4].virt_text[1][1]
  end, marks), ", ")
end

local function await(status)
  assert(vim.wait(120000, function() return shown() == status end, 10), status .. " never came: " .. shown())
end

local function scenario()
  vim.cmd("edit a.ml")
  await("0 refuted")
  local diagnostics = vim.diagnostic.get(0)
  assert(#diagnostics == 1 and diagnostics[1].lnum == 2 and diagnostics[1].col == 12, vim.inspect(diagnostics))
  assert(diagnostics[1].message:find("`next 0` returns -1", 1, true), diagnostics[1].message)

  vim.cmd("1substitute/- 1/+ 1/")
  await("0 proved")
  assert(#vim.diagnostic.get(0) == 0 and vim.bo.modified)

  vim.cmd("normal! ggO")
  await("1 proved")
  vim.lsp.stop_client(vim.lsp.get_active_clients())
  await("")
  io.stderr:write("refuted, then proved\n")
end

vim.api.nvim_create_autocmd("VimEnter", {
  nested = true,
  callback = function()
    local passed, error = pcall(scenario)
    io.stderr:write(error or "")
    vim.cmd(passed and "qall!" or "cquit!")
  end,
})
