//! DejaVu, which has the Greek letters and the operators. The browser version takes a subset.

pub(crate) struct Faces {
    pub regular: &'static [u8],
    pub bold: &'static [u8],
}

/// For saved pictures.
pub(crate) fn sans() -> Faces {
    cfg_select! {
        browser => subset::SANS,
        _ => Faces { regular: dejavu::sans::regular(), bold: dejavu::sans::bold() },
    }
}

/// For the window.
pub(crate) fn condensed() -> Faces {
    cfg_select! {
        browser => subset::CONDENSED,
        _ => Faces { regular: dejavu::sans_condensed::regular(), bold: dejavu::sans_condensed::bold() },
    }
}

#[cfg(browser)]
mod subset {
    use super::Faces;

    pub const SANS: Faces = Faces {
        regular: include_bytes!("../../assets/fonts/DejaVuSans.ttf"),
        bold: include_bytes!("../../assets/fonts/DejaVuSans-Bold.ttf"),
    };
    pub const CONDENSED: Faces = Faces {
        regular: include_bytes!("../../assets/fonts/DejaVuSansCondensed.ttf"),
        bold: include_bytes!("../../assets/fonts/DejaVuSansCondensed-Bold.ttf"),
    };
}
