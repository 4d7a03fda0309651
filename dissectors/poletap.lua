-- Wireshark dissector for the pcapng files that poletap writes.
--
-- It knows no display commands. It shows what poletap wrote into each packet, in the layout that
-- docs/pcapng.md describes. Install it with `poletap wireshark install`.

local LAYOUT = "1"
local TAG_END, TAG_PROTOCOL_TEXT, TAG_DIRECTION, TAG_INFO_TEXT = 0, 33, 35, 36
local DIRECTIONS = { [0] = "host", [1] = "device" }

-- The installed copy may be loaded already when another is given with -X lua_script.
local is_first_copy, poletap = pcall(Proto, "poletap", "Poletap customer display")
if not is_first_copy then
    return
end

local fields = {
    type = ProtoField.string("poletap.type", "Packet type"),
    dir = ProtoField.string("poletap.dir", "Sender"),
    offset = ProtoField.uint64("poletap.offset", "Offset in the sender's stream"),
    route = ProtoField.string("poletap.route", "Route"),
    set = ProtoField.string("poletap.set", "Command set"),
    kind = ProtoField.string("poletap.kind", "Kind"),
    op = ProtoField.string("poletap.op", "Operation"),
    mnemonic = ProtoField.string("poletap.mnemonic", "Mnemonic"),
    summary = ProtoField.string("poletap.summary", "Summary"),
    bytes = ProtoField.bytes("poletap.bytes", "Bytes"),
    finding = ProtoField.string("poletap.finding", "Finding"),
    severity = ProtoField.string("poletap.severity", "Severity"),
    message = ProtoField.string("poletap.message", "Message"),
}
poletap.fields = fields

local experts = {
    error = ProtoExpert.new("poletap.error", "The customer sees something other than the host meant",
        expert.group.PROTOCOL, expert.severity.ERROR),
    warning = ProtoExpert.new("poletap.warning", "Some displays show something other than the host meant",
        expert.group.PROTOCOL, expert.severity.WARN),
    note = ProtoExpert.new("poletap.note", "A remark about the traffic",
        expert.group.PROTOCOL, expert.severity.NOTE),
    newer = ProtoExpert.new("poletap.newer", "A newer poletap wrote this; run `poletap wireshark install` with it",
        expert.group.UNDECODED, expert.severity.WARN),
}
poletap.experts = experts

local exported_pdu = Field.new("exported_pdu")

---@class Text
---@field value string
---@field range TvbRange

---@class Packet
---@field records Text[]
---@field summary Text?
---@field direction Text?
---@field payload TvbRange?

---Walks the tags, since older versions of Wireshark skip some of them.
---@param tvb Tvb
---@return Packet? packet nothing if the tags run past its end
local function parse(tvb)
    local packet, at = { records = {} }, 0
    while at + 4 <= tvb:len() do
        local tag, length = tvb(at, 2):uint(), tvb(at + 2, 2):uint()
        at = at + 4
        if at + length > tvb:len() then
            return nil
        elseif tag == TAG_END then
            packet.payload = at + length < tvb:len() and tvb(at + length) or nil
            return packet
        elseif length > 0 then
            local range = tvb(at, length)
            local text = { value = range:raw():match("^[\1-\255]*"), range = range }
            if tag == TAG_PROTOCOL_TEXT then
                table.insert(packet.records, text)
            elseif tag == TAG_INFO_TEXT then
                packet.summary = text
            elseif tag == TAG_DIRECTION and length == 4 and DIRECTIONS[range:uint()] then
                packet.direction = { value = DIRECTIONS[range:uint()], range = range }
            end
        end
        at = at + length
    end
    return nil
end

---The fields of a record by name. The last one takes the rest of the record, bars and all.
---@param record string
---@param names string[]
---@return table<string, string>
local function split(record, names)
    local values = {}
    for index, name in ipairs(names) do
        local value, rest = record:match("^([^|]*)|(.*)$")
        if index == #names or not value then
            value, rest = record, ""
        end
        values[name], record = value, rest
    end
    return values
end

---@param tree TreeItem
---@param record Text
---@param frame table<string, string>
local function add_frame(tree, record, frame)
    if frame.offset:match("^%d+$") then
        tree:add(fields.offset, record.range, UInt64.new(frame.offset))
    end
    for _, name in ipairs({ "route", "set", "kind", "op", "mnemonic" }) do
        if frame[name] ~= "" then
            tree:add(fields[name], record.range, frame[name])
        end
    end
end

---@param tree TreeItem
---@param packet Packet
---@return string marks for the Info column
local function add_findings(tree, packet)
    local marks = ""
    -- The first record describes the packet, and the last is its label.
    for index = 2, #packet.records - 1 do
        local record = packet.records[index]
        local finding = split(record.value, { "type", "severity", "code", "message" })
        if finding.type == "finding" then
            local item = tree:add(fields.finding, record.range, finding.code)
            item:add(fields.severity, record.range, finding.severity)
            item:add(fields.message, record.range, finding.message)
            item:add_proto_expert_info(experts[finding.severity] or experts.note,
                finding.code .. ": " .. finding.message)
            marks = marks .. "  " .. finding.severity .. "[" .. finding.code .. "]"
        end
    end
    return marks
end

---@param bytes TvbRange
---@return string
local function preview(bytes)
    local shown = bytes:range(0, math.min(bytes:len(), 60)):raw()
    local escaped = shown:gsub("[^ -~]", function(byte)
        return string.format("<%02X>", byte:byte())
    end)
    return escaped .. (#shown < bytes:len() and "..." or "")
end

---@param tvb Tvb
---@param pinfo Pinfo
---@param root TreeItem
function poletap.dissector(tvb, pinfo, root)
    local packet = exported_pdu() and parse(tvb)
    local record = packet and packet.records[1]
    local head = record and split(record.value, { "signature", "clock", "type", "rest" })
    local layout = head and head.signature:match("^poletap/(%d+)$")
    if not layout then
        return
    end

    local tree = root:add(poletap, tvb())
    pinfo.cols.protocol = "poletap"
    if layout ~= LAYOUT then
        tree:add_proto_expert_info(experts.newer)
        pinfo.cols.info = "layout version " .. layout
        return
    end

    local sender = packet.direction and packet.direction.value
    local receiver = sender == "host" and "device" or "host"
    local info = packet.summary and packet.summary.value or ""
    tree:add(fields.type, record.range, head.type)
    if sender then
        tree:add(fields.dir, packet.direction.range, sender)
    end
    if head.type == "frame" then
        local frame = split(head.rest, { "offset", "route", "set", "kind", "op", "mnemonic" })
        add_frame(tree, record, frame)
        receiver = sender == "host" and frame.route or receiver
        info = frame.mnemonic == "" and info or frame.mnemonic .. "  " .. info
    elseif head.type == "read" and packet.payload then
        info = preview(packet.payload)
    end
    if packet.summary then
        tree:add(fields.summary, packet.summary.range, packet.summary.value)
    end
    if packet.payload then
        tree:add(fields.bytes, packet.payload)
    end
    if sender then
        pinfo.cols.src, pinfo.cols.dst = sender, receiver
    end
    tree:append_text(": " .. info)
    pinfo.cols.info = info .. add_findings(tree, packet)
end

register_postdissector(poletap)
