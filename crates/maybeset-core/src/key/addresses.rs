//! The encodings of addresses, paths and ids. They are part of the stored format and never change.

use core::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};

use super::{EncodedKey, Key};

macro_rules! keys_as {
    ($($type:ty),+ => |$key:ident| $other:expr) => {$(
        impl Key for $type {
            #[inline]
            fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
                let $key = self;
                $other.encode(then)
            }
        }
    )+};
}

/// A listener for both families sees an IPv4 peer as a mapped address, which must be the same key.
#[inline]
fn octets(address: IpAddr, port: &[u8]) -> smallvec::SmallVec<[u8; 18]> {
    let mut bytes = match address.to_canonical() {
        IpAddr::V4(address) => smallvec::SmallVec::from_slice(&address.octets()),
        IpAddr::V6(address) => smallvec::SmallVec::from_slice(&address.octets()),
    };
    bytes.extend_from_slice(port);
    bytes
}

keys_as!(Ipv4Addr => |address| address.octets());
keys_as!(IpAddr => |address| octets(*address, &[]).as_slice());
keys_as!(Ipv6Addr => |address| IpAddr::V6(*address));
keys_as!(SocketAddr => |socket| octets(socket.ip(), &socket.port().to_be_bytes()).as_slice());
keys_as!(SocketAddrV4, SocketAddrV6 => |socket| SocketAddr::from(*socket));

// Where they are not Unicode, these are the bytes themselves on Unix, and WTF-8 on Windows.
#[cfg(feature = "std")]
keys_as!(std::ffi::OsStr, std::ffi::OsString => |text| text.as_encoded_bytes());
#[cfg(feature = "std")]
keys_as!(std::path::Path, std::path::PathBuf => |path| path.as_os_str());

#[cfg(feature = "uuid")]
keys_as!(uuid::Uuid => |id| id.as_bytes());
