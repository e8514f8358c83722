-- Numbers figures, tables and sections for pandoc, and resolves @fig-, @tbl- and @sec- references.
local kinds = { fig = "Figure", tbl = "Table", sec = "Section" }
local counts = { fig = 0, tbl = 0, sec = 0 }
local names = {}

local function next_name(kind, identifier)
  counts[kind] = counts[kind] + 1
  names[identifier] = kinds[kind] .. "\u{a0}" .. counts[kind]
  return names[identifier]
end

local function number_section(header)
  if header.level == 2 then -- pandoc shifts the levels up after filters have run
    next_name("sec", header.identifier)
  end
end

local function number_float(div)
  local kind = div.identifier:match("^(%a+)%-")
  if kind ~= "fig" and kind ~= "tbl" then
    return nil
  end
  local caption = div.content:remove()
  caption.content:insert(1, pandoc.Space())
  caption.content:insert(1, pandoc.Strong(next_name(kind, div.identifier) .. "."))
  div.content:insert(kind == "tbl" and 1 or #div.content + 1, pandoc.Div(caption, { class = "fcc-caption" }))
  return div
end

local function resolve(cite)
  local identifier = cite.citations[1].id
  if not names[identifier] then
    io.stderr:write("Unable to resolve crossref @" .. identifier .. "\n")
    return nil
  end
  return pandoc.Link(names[identifier], "#" .. identifier)
end

local function wrap_in_main(document)
  document.blocks:insert(1, pandoc.RawBlock("html", "<main>"))
  document.blocks:insert(pandoc.RawBlock("html", "</main>"))
  return document
end

return {
  { Header = number_section, Div = number_float },
  { Cite = resolve, Pandoc = wrap_in_main },
}
