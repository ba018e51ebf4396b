//! An offline key as a QR code.

use keydesk_core::{Code, Error, Result};
use qrcode::{EcLevel, QrCode, render::svg};

/// A QR code of `token`, black on white with its quiet zone, as an SVG document.
pub fn qr_svg(token: &str) -> Result<String> {
    // The lowest error correction keeps the modules large, and the signature catches a misread anyway.
    let code = QrCode::with_error_correction_level(token, EcLevel::L).map_err(|_| {
        let message = format!(
            "A QR code holds 2,953 characters and this key has {}. Use the file or the text.",
            token.len()
        );
        Error::new(Code::TooLarge, message)
    })?;
    Ok(code.render::<svg::Color>().module_dimensions(4, 4).build())
}
