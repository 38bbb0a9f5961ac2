//! Checks a server's certificate as psql does.

use std::{io, sync::Arc};

use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme,
    client::{
        danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
        verify_server_cert_signed_by_trust_anchor, verify_server_name,
    },
    crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature},
    pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime, pem::PemObject},
    server::ParsedCertificate,
};
use tokio_rustls::TlsConnector;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Check {
    Nothing,
    Signer,
    SignerAndName,
}

pub enum Roots {
    System,
    Given(String),
}

/// Each text is a file's path, or the PEM itself.
pub struct Tls {
    pub check: Check,
    pub roots: Roots,
    /// Ours, for a server that asks for one.
    pub certificate: Option<String>,
    pub key: Option<String>,
}

impl Tls {
    /// It reads files.
    pub fn connector(self) -> io::Result<TlsConnector> {
        let roots = match &self.roots {
            Roots::Given(source) => certificates("sslrootcert", source)?,
            Roots::System if self.check == Check::Nothing => Vec::new(),
            Roots::System => rustls_native_certs::load_native_certs().certs,
        };
        let mut store = RootCertStore::empty();
        store.add_parsable_certificates(roots.iter().cloned());

        let provider = crate::tls_provider();
        let algorithms = provider.signature_verification_algorithms;
        let builder = ClientConfig::builder_with_provider(provider.into())
            .with_safe_default_protocol_versions()
            .map_err(io::Error::other)?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(Verifier { check: self.check, roots, store, algorithms }));
        let config = match (&self.certificate, &self.key) {
            (None, None) => builder.with_no_client_auth(),
            (Some(certificate), Some(key)) => {
                let key = PrivateKeyDer::from_pem_slice(&pem("sslkey", key)?)
                    .map_err(|_| io::Error::other("sslkey holds no private key in PEM form"))?;
                builder.with_client_auth_cert(certificates("sslcert", certificate)?, key).map_err(io::Error::other)?
            }
            _ => return Err(io::Error::other("sslcert and sslkey must be given together")),
        };
        Ok(Arc::new(config).into())
    }
}

fn certificates(setting: &str, source: &str) -> io::Result<Vec<CertificateDer<'static>>> {
    let found: Option<Vec<CertificateDer>> =
        CertificateDer::pem_slice_iter(&pem(setting, source)?).map(Result::ok).collect();
    found
        .filter(|found| !found.is_empty())
        .ok_or_else(|| io::Error::other(format!("{setting} holds no certificate in PEM form")))
}

fn pem(setting: &str, source: &str) -> io::Result<Vec<u8>> {
    if source.contains("-----BEGIN") {
        return Ok(source.into());
    }
    std::fs::read(source).map_err(|cause| io::Error::other(format!("cannot read {setting} {source}: {cause}")))
}

#[derive(Debug)]
struct Verifier {
    check: Check,
    roots: Vec<CertificateDer<'static>>,
    store: RootCertStore,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.check == Check::Nothing {
            return Ok(ServerCertVerified::assertion());
        }
        let parsed = ParsedCertificate::try_from(certificate)?;
        match verify_server_cert_signed_by_trust_anchor(&parsed, &self.store, intermediates, now, self.algorithms.all) {
            // A self-signed certificate is often marked as an authority's, which only rustls minds. It has checked
            // the dates by then.
            Err(Error::InvalidCertificate(CertificateError::Other(_))) if self.roots.contains(certificate) => {}
            outcome => outcome?,
        }
        if self.check == Check::SignerAndName {
            verify_server_name(&parsed, name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls13_signature(message, certificate, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
