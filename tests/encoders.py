"""Small random networks of the classes that transformers loads, saved as their publishers save them."""

import json
from pathlib import Path

import numpy as np
import pytest
import torch

from chestlab.audio import Audio

transformers = pytest.importorskip("transformers")

BLOCKS = {"hidden_size": 16, "num_hidden_layers": 3, "num_attention_heads": 2, "intermediate_size": 24}
WAVE = BLOCKS | {"conv_dim": [8] * 7, "num_conv_pos_embeddings": 8, "num_conv_pos_embedding_groups": 2}
SWIN = {"patch_embeds_hidden_size": 4, "depths": [1] * 4, "num_attention_heads": [1] * 4, "hidden_size": 32}


def noise(seconds, rate=16000):
    level = np.linspace(0.2, 0.01, round(seconds * rate))
    return Audio(np.random.default_rng(0).normal(0, level).astype(np.float32), rate)


def saved(family, folder, seed=0):
    """The encoder inside the saved model, and its feature extractor."""
    torch.manual_seed(seed)
    model, part, extractor = _make(family)
    model.eval().save_pretrained(folder, max_shard_size="10KB" if family == "hubert" else "1GB")
    extractor.save_pretrained(folder)
    if family == "wav2vec2":  # as in facebook/wav2vec2-base-960h, which is older than that key
        settings = {
            key: value for key, value in extractor.to_dict().items() if key != "feature_extractor_type"
        }
        Path(folder, "preprocessor_config.json").write_text(json.dumps(settings))
    return model.get_submodule(part), extractor


def _make(family):
    t = transformers
    if family == "wav2vec2":
        return t.Wav2Vec2ForCTC(t.Wav2Vec2Config(**WAVE)), "wav2vec2", t.Wav2Vec2FeatureExtractor()
    if family == "hubert":
        config = t.HubertConfig(**WAVE, do_stable_layer_norm=True, feat_extract_norm="layer")
        return t.HubertModel(config), "", t.Wav2Vec2FeatureExtractor(return_attention_mask=True)
    if family == "wavlm":
        return t.WavLMModel(t.WavLMConfig(**WAVE)), "", t.Wav2Vec2FeatureExtractor(do_normalize=False)
    if family == "wav2vec2_bert":
        return t.Wav2Vec2BertModel(t.Wav2Vec2BertConfig(**BLOCKS)), "", t.SeamlessM4TFeatureExtractor()
    if family == "ast":
        sizes = {"num_mel_bins": 32, "max_length": 128}
        model = t.ASTForAudioClassification(t.ASTConfig(**BLOCKS, **sizes))
        return model, "audio_spectrogram_transformer", t.ASTFeatureExtractor(**sizes)
    if family == "whisper":
        sizes = {"encoder_layers": 3, "decoder_layers": 1, "encoder_ffn_dim": 32, "decoder_ffn_dim": 8}
        config = t.WhisperConfig(d_model=24, **sizes, max_source_positions=50, init_std=0.2)
        return t.WhisperModel(config), "encoder", t.WhisperFeatureExtractor(chunk_length=1)
    fused = family == "fused_clap"
    config = t.ClapConfig(
        text_config=BLOCKS | {"vocab_size": 9}, audio_config=SWIN | {"enable_fusion": fused}
    )
    extractor = t.ClapFeatureExtractor(max_length_s=1, truncation="fusion" if fused else "rand_trunc")
    return t.ClapModel(config), "audio_model", extractor
