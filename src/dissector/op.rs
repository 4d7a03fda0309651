//! What commands mean. Sets differ in their bytes, but all map to these operations.

use serde::Deserialize;

/// What a frame does, whichever command set spells it.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Deserialize,
    strum::Display,
    strum::EnumCount,
    strum::EnumIter,
    strum::IntoStaticStr,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Op {
    /// Shows or prints text.
    #[serde(skip)]
    Text,
    /// Carries an image or other binary data.
    #[serde(skip)]
    Data,
    /// Means nothing in this set.
    #[serde(skip)]
    Unknown,
    /// Answers a status request.
    #[serde(skip)]
    Status,

    /// Moves the cursor one cell left.
    CursorLeft,
    /// Moves the cursor one cell right.
    CursorRight,
    /// Moves the cursor one row up.
    CursorUp,
    /// Moves the cursor one row down.
    CursorDown,
    /// Moves the cursor one cell left, and blanks that cell.
    Backspace,
    /// Moves the cursor to the top left.
    Home,
    /// Moves the cursor to the start of its row.
    RowStart,
    /// Moves the cursor to the end of its row.
    RowEnd,
    /// Moves the cursor to the bottom right.
    BottomRight,
    /// Moves the cursor to a column and row.
    MoveTo,
    /// Moves the cursor to a cell, counted from 0 along the rows.
    MoveToCell,
    /// Chooses the row that text goes to.
    SelectRow,
    /// Shows or hides the cursor.
    Cursor,

    /// Blanks the screen.
    Clear,
    /// Blanks the cursor's row.
    ClearRow,
    /// Blanks a run of cells, and moves the cursor to its start.
    ClearCells,
    /// Blanks from the cursor to the end of the screen.
    ClearToEnd,
    /// Returns to the power-on state.
    Reset,
    /// Tests the device, then resets it.
    SelfTest,

    /// Replaces one row, or both, with a string.
    WriteRow,
    /// Scrolls a string through a row without end.
    Marquee,
    /// Scrolls a string through a row once.
    MarqueeOnce,
    /// Rolls the screen vertically without end.
    Roll,
    /// Writes a character with a point or comma beside it.
    MarkedCharacter,
    /// Lights the point of a cell in the top row.
    Point,
    /// Turns the marker under a column on or off.
    Annunciator,
    /// Sets the clock and shows it.
    SetClock,
    /// Shows the clock.
    ShowClock,

    /// Chooses between overwriting and scrolling.
    Mode,
    /// Gives a row a mode or an effect of its own.
    RowEffect,
    /// Confines the cursor to a rectangle.
    Window,
    /// Confines horizontal scrolling to a part of one row.
    ScrollWindow,
    /// Removes a window.
    CancelWindow,
    /// Sets the brightness.
    Brightness,
    /// Blinks or darkens the whole screen.
    Blink,
    /// Starts or stops the blinking of a row.
    BlinkRow,
    /// Makes the text that follows blink, or not.
    Flash,
    /// Makes the text that follows dark on light, or not.
    Reverse,
    /// Turns the display on or off.
    Enable,

    /// Chooses the code page.
    CodePage,
    /// Chooses the national set.
    NationalSet,
    /// Chooses a national set and a code page together.
    Locale,
    /// Turns user-defined glyphs on or off.
    UseGlyphs,
    /// Defines glyphs.
    DefineGlyphs,
    /// Deletes one glyph.
    DeleteGlyph,
    /// Deletes all glyphs.
    DeleteGlyphs,
    /// Stores the glyphs.
    SaveGlyphs,
    /// Recalls the stored glyphs.
    LoadGlyphs,

    /// Starts or ends the definition of a macro.
    DefineMacro,
    /// Runs the macro.
    RunMacro,
    /// Stores the screen.
    SaveScreen,
    /// Shows a stored screen.
    ShowSaved,
    /// Stores a row of the demo.
    SaveText,
    /// Runs the demo.
    RunDemo,

    /// Routes what follows to the display, the printer or both.
    Select,
    /// Asks the display to change its command set. Drivers do not always follow suit.
    SwitchSet,
    /// Moves between the two halves of one command set, keeping the screen.
    EnterSet,
    /// Changes the two bytes that start a command.
    Attention,
    /// Changes the display's baud rate.
    Baud,
    /// Changes the display's parity or data bits.
    LineFormat,
    /// Changes something that does not show on the screen.
    Setting,
    /// Asks the device for information.
    Query,
    /// Asks the printer for a status byte.
    StatusRequest,
    /// Does nothing.
    Padding,

    /// Prints and feeds paper.
    Feed,
    /// Cuts the paper.
    Cut,
    /// Opens the cash drawer.
    Drawer,
    /// Changes how printed text looks.
    Style,
    /// Changes where the printer prints.
    Layout,
    /// Sets up or prints a barcode.
    Barcode,
    /// Sets up or prints a QR code or its like.
    QrCode,
    /// Sends or prints an image.
    Image,
    /// Changes something else in the printer.
    PrinterSetting,

    /// Blanks the screen, and leaves the cursor where it is.
    Erase,
    /// Blanks from the cursor to the end of its row.
    EraseRowEnd,
    /// Writes a character whose own byte would not do.
    Character,
    /// Makes the text that follows plain, flashing or reverse.
    StyleText,
    /// Lights the lamps that say what an amount is.
    Lamps,
    /// Chooses between the printer's roll and its slip.
    Station,
}

/// An argument that an operation acts on. A table names it in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Param {
    Baud,
    Bottom,
    Cell,
    Code,
    Column,
    Device,
    Effect,
    First,
    Height,
    Hour,
    Interval,
    LastCell,
    LastCode,
    Layer,
    Layers,
    Left,
    Locale,
    Mark,
    Marker,
    Minute,
    Mode,
    National,
    Packing,
    Page,
    Percent,
    Place,
    Right,
    Row,
    Rows,
    Second,
    Set,
    State,
    Top,
    Window,
    Count,
    Style,
    Station,
    Lamp,
    Price,
    Total,
    Paid,
    Change,
}

impl Op {
    /// The name that tables and JSON use, such as `move-to`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The arguments that a table must supply.
    pub(crate) fn needs(self) -> &'static [Param] {
        use Param::*;
        match self {
            Self::MoveTo => &[Column, Row],
            Self::MoveToCell => &[Cell],
            Self::ClearCells => &[Cell, LastCell],
            Self::SelectRow | Self::WriteRow | Self::Marquee | Self::MarqueeOnce | Self::SaveText => &[Rows],
            Self::Cursor | Self::Flash | Self::Reverse | Self::Enable | Self::UseGlyphs => &[State],
            Self::MarkedCharacter => &[Code, Mark],
            Self::Point => &[Place],
            Self::Annunciator => &[State, Marker],
            Self::SetClock => &[Hour, Minute],
            Self::Mode => &[Mode],
            Self::RowEffect => &[Rows, Effect],
            Self::Window => &[Window, Left, Top, Right, Bottom],
            Self::ScrollWindow => &[Left, Right, Row],
            Self::Brightness => &[Percent],
            Self::Blink => &[Interval],
            Self::BlinkRow => &[Rows, State],
            Self::CodePage => &[Page],
            Self::NationalSet => &[National],
            Self::Locale => &[Locale],
            Self::DefineGlyphs => &[Code, Packing],
            Self::DeleteGlyph | Self::Character => &[Code],
            Self::StyleText => &[Style],
            Self::Station => &[Station],
            Self::SaveScreen => &[Layer],
            Self::ShowSaved => &[Layers],
            Self::Select => &[Device],
            Self::SwitchSet | Self::EnterSet => &[Set],
            Self::Attention => &[First, Second],
            Self::Baud => &[Baud],
            _ => &[],
        }
    }

    /// The arguments that a table may supply as well.
    pub(crate) fn takes(self) -> &'static [Param] {
        match self {
            Self::DefineGlyphs => &[Param::LastCode, Param::Count, Param::Height],
            Self::Lamps => &[Param::Lamp, Param::Price, Param::Total, Param::Paid, Param::Change],
            Self::CancelWindow => &[Param::Window],
            _ => &[],
        }
    }

    /// Whether only a receipt printer has a use for it.
    pub(crate) fn is_for_receipts(self) -> bool {
        matches!(self, Self::Feed | Self::Cut | Self::Drawer | Self::Style | Self::Barcode | Self::QrCode | Self::Image)
    }

    /// Whether it blanks the whole screen.
    pub(crate) fn wipes_screen(self) -> bool {
        matches!(self, Self::Clear | Self::Erase | Self::Reset)
    }

    /// Whether it puts the cursor at a place that does not depend on where it was.
    pub(crate) fn positions_cursor(self) -> bool {
        matches!(
            self,
            Self::Home | Self::MoveTo | Self::MoveToCell | Self::BottomRight | Self::ClearCells | Self::SelectRow
        )
    }

    /// Whether it only moves the cursor.
    pub(crate) fn moves_cursor(self) -> bool {
        matches!(
            self,
            Self::CursorLeft
                | Self::CursorRight
                | Self::CursorUp
                | Self::CursorDown
                | Self::Home
                | Self::RowStart
                | Self::RowEnd
                | Self::BottomRight
                | Self::MoveTo
                | Self::MoveToCell
        )
    }
}
